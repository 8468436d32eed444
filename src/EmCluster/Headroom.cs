namespace EmCluster;

/// <summary>
/// Refuses work before it fills the heap. A heap that fills by small allocations fails whichever thread allocates next, and if that is
/// one of the runtime's, the process ends.
/// </summary>
internal static class Headroom
{
    /// <summary>The share of the process's memory that may be filled; the rest keeps the other threads going.</summary>
    private const double Fillable = 0.8;

    /// <exception cref="InsufficientMemoryException">So many more bytes would not fit.</exception>
    public static void Require(long bytes)
    {
        var room = Fillable * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - bytes;
        if (GC.GetTotalMemory(forceFullCollection: false) > room && GC.GetTotalMemory(forceFullCollection: true) > room)
        {
            throw new InsufficientMemoryException("There is not enough memory for this job. Split it, or run it with more.");
        }
    }
}
