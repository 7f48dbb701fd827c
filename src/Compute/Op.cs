namespace SwaGp.Compute;

/// <summary>The element-by-element operations, and the three leaves of a <see cref="Formula"/>.</summary>
internal enum Op
{
    Input,
    Constant,
    Row,

    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,

    /// <summary>Underflows to zero, never to a denormal.</summary>
    Exp,
    Log,
    Sqrt,
    Tanh,
    Sin,
    Cos,
    Abs,

    /// <summary>−1, 0 or 1.</summary>
    Sign,

    /// <summary>1/x, and 0 at 0: the slope of a distance where two points coincide.</summary>
    ReciprocalOrZero,
}
