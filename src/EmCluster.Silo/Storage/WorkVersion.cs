namespace EmCluster.Silo.Storage;

/// <summary>
/// The version of plans, shares and pieces. Each release raises it, since any change to a solver changes them. Work of two
/// versions is never mixed: a job that an earlier release left unfinished starts again.
/// </summary>
internal static class WorkVersion
{
    public const int Current = 2;

    /// <summary>The same again, in the names of the grains, so that only nodes of one version call each other.</summary>
    public const string Suffix = ".2";

    public const string StartedAgain =
        "Another version of EmCluster began this job. Its unfinished work could not be used, so the job was started again.";
}
