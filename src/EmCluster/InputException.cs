namespace EmCluster;

/// <summary>Input that cannot be used: where the fault is, what it is, and how to mend it.</summary>
public sealed class InputException : Exception
{
    /// <summary>Describes a fault in the input. Each part is a phrase with no full stop.</summary>
    public InputException(string place, string cause, string mend, Exception? innerException = null)
        : base($"{place}: {cause}. {mend}{(mend.EndsWith('?') ? "" : ".")}", innerException) => (Place, Cause, Mend) = (place, cause, mend);

    /// <summary>A file and line, or a JSON path such as <c>earth.layers[1].thickness</c>.</summary>
    public string Place { get; }

    /// <summary>What is wrong there.</summary>
    public string Cause { get; }

    /// <summary>What to do about it.</summary>
    public string Mend { get; }
}
