namespace SwaGp;

/// <summary>Input that SwaGp cannot use. The message is one line that names the place, the cause and the remedy.</summary>
public sealed class SwaGpException : Exception
{
    /// <summary>Creates the error from its one-line message.</summary>
    public SwaGpException(string message)
        : base(message) { }

    /// <summary>Creates the error from its one-line message and the failure beneath it.</summary>
    public SwaGpException(string message, Exception inner)
        : base(message, inner) { }
}
