namespace EmCluster.Jobs;

/// <summary>A job whose tables are long enough for several nodes to write, in place of one call of <see cref="Job.Write"/>.</summary>
internal interface IPartedJob
{
    int PartCount { get; }

    /// <summary>Writes a stretch of rows of any of the tables, each under its header. A table is its parts' rows, in order.</summary>
    void WritePart(Round last, int part, IPieces pieces, IResultFiles files, CancellationToken cancel);

    /// <summary>What <see cref="Job.Write"/> would return.</summary>
    JobOutcome Summarize(Round last, IPieces pieces, CancellationToken cancel);
}
