namespace EmCluster.Jobs;

/// <summary>A job whose files are too long to be read before it runs, so that only their tops have been checked.</summary>
internal interface IStreamingJob
{
    /// <summary>Reads the rest, and says in a line what there is, or throws <see cref="InputException"/>.</summary>
    string ReadToEnd();
}
