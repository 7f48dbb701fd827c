namespace SwaGp.Core

open SwaGp.Compute
open SwaGp.Core.VerificationChecks

/// An ensemble's statistics at each point, from values indexed [member][point].
/// A point at which a member is missing (NaN) or infinite is missing in every statistic.
[<RequireQualifiedAccess>]
module Summary =
    let private requireEnsemble (members: float32[][]) : unit =
        requireSome "members" members
        requireMembers members[0].Length members

    /// Indexed [statistic][point], from one pass: the mean, the spread, the quantiles and the exceedances.
    let internal all (levels: float[]) (thresholds: float[]) (members: float32[][]) : float32[][] =
        levels |> Array.iter (requireProbability "The level of a quantile")
        thresholds |> Array.iter (requireFinite "A threshold")
        requireEnsemble members
        MemberStatistics.Summarise(members, levels, thresholds)

    /// The mean of the members.
    let mean (members: float32[][]) : float32[] = (all [||] [||] members)[0]

    /// The standard deviation of the members, with the divisor m − 1. One member has a spread of 0.
    let spread (members: float32[][]) : float32[] = (all [||] [||] members)[1]

    /// Indexed [level][point]: the sorted members, interpolated linearly. Level 0 is the least, and 1 the greatest.
    let quantiles (levels: float[]) (members: float32[][]) : float32[][] = (all levels [||] members)[2..]

    /// Indexed [threshold][point]: the share of the members that are strictly above the threshold.
    let exceedance (thresholds: float[]) (members: float32[][]) : float32[][] = (all [||] thresholds members)[2..]

    /// Raises `maxima`, in place, to one more time's members, so that it holds each member's maximum over an event.
    /// Start from the first time's members, or from −∞. A value that is missing at any time stays missing.
    let keepMaximum (maxima: float32[][]) (members: float32[][]) : unit =
        requireEnsemble maxima
        requireAsMany "members" members "members of the maxima" maxima.Length
        requireMembers maxima[0].Length members
        Array.iter2 (fun kept values -> MemberStatistics.KeepMaximum(kept, values)) maxima members
