namespace EmCluster.Client;

/// <summary>Why a job failed.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.job-error")]
public sealed record JobError
{
    /// <summary>Creates the error.</summary>
    public JobError(string message, bool badInput) => (Message, BadInput) = (message, badInput);

    /// <summary>The cause, in whole sentences.</summary>
    [Id(0)]
    public string Message { get; }

    /// <summary>Whether the fault lies in the job or its data, so that running it again cannot help.</summary>
    [Id(1)]
    public bool BadInput { get; }
}
