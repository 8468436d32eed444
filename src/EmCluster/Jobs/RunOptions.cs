namespace EmCluster.Jobs;

/// <summary>What a job of any kind says of how it is run and delivered.</summary>
/// <param name="Priority">Each step up doubles the job's share of a busy node's time.</param>
/// <param name="Deadline">How long after its submission the job fails, if it has not ended.</param>
/// <param name="Parquet">Whether the tables are Parquet files, and not CSV.</param>
internal sealed record RunOptions(int Priority = 0, TimeSpan? Deadline = null, bool Parquet = false)
{
    private const int MostPriority = 10;
    private const double SecondsInYear = 365 * 86400;

    public static RunOptions Read(JobNode root) => new(
        root.Optional("priority")?.Integer(-MostPriority, MostPriority) ?? 0,
        root.Optional("deadline") is { } deadline ? TimeSpan.FromSeconds(deadline.Number(1, SecondsInYear, "s")) : null,
        root.Optional("tables")?.Choice(("csv", false), ("parquet", true)) ?? false);
}
