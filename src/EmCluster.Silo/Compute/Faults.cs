using EmCluster.Client;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Compute;

internal static class Faults
{
    /// <summary>How often a step may throw before its job fails.</summary>
    public const int MostAttempts = 3;

    /// <summary>Whether the store has lost work that can be computed again.</summary>
    public static bool IsLoss(Exception error) => LossIn(error) is not null;

    public static string? LossIn(Exception error) => (error.GetBaseException() as LostDataException)?.What;

    /// <summary>An error as a user should read it. Only one that points to a bug is given its type and origin.</summary>
    public static JobError Describe(Exception error) => error switch
    {
        AggregateException { InnerException: { } inner } => Describe(inner),
        JobFailedException failed => failed.Error,
        InputException => new(error.Message, badInput: true),
        IOException or UnauthorizedAccessException =>
            new($"{error.Message.TrimEnd('.')}. Earlier results are untouched; make room, or choose another folder.", badInput: false),
        InsufficientMemoryException or LostUploadException => new(error.Message, badInput: false),
        OutOfMemoryException => new("There is not enough memory for this job. Split it, or run it with fewer threads.", badInput: false),
        _ => new($"{error.GetType().Name} in {error.TargetSite?.DeclaringType?.Name}.{error.TargetSite?.Name}: {error.Message}", false),
    };
}

/// <summary>Ends a job for good.</summary>
internal sealed class JobFailedException(JobError error) : Exception(error.Message)
{
    public JobError Error => error;
}
