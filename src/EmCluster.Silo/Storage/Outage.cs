namespace EmCluster.Silo.Storage;

internal enum OutageKind
{
    /// <summary>Out of reach, or read-only.</summary>
    Unavailable,

    /// <summary>There is no room, though a small write may still succeed.</summary>
    Full,

    /// <summary>This node's credentials are refused, which a restart with new ones can mend.</summary>
    Refused,
}

/// <summary>Why the database or the object store cannot be used for now.</summary>
/// <param name="Subject">Which of them.</param>
/// <param name="Kind">The kind of trouble.</param>
/// <param name="Cause">In its own words, which may name a host.</param>
internal sealed record Outage(string Subject, OutageKind Kind, string Cause)
{
    public const string OfDatabase = "The database";
    public const string OfStore = "The object store";

    /// <summary>What anyone may be told.</summary>
    public string Summary => Subject + Kind switch
    {
        OutageKind.Full => " is full",
        OutageKind.Refused => " refuses this node",
        _ => " is not available",
    };

    public static Outage Of(string subject, OutageKind kind, Exception error) =>
        new(subject, kind, error.GetBaseException().Message.ReplaceLineEndings(" ").TrimEnd('.'));

    public override string ToString() => $"{Summary}: {Cause}.";
}
