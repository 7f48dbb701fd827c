namespace SwaGp.Core

/// The models that go past the paper.
[<RequireQualifiedAccess>]
module internal OwnModels =
    let create (roles: Roles) : Gp = PaperModels.neural roles (PaperModels.spatial roles)
