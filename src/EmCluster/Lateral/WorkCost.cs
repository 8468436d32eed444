namespace EmCluster.Lateral;

/// <summary>What a piece of work is likely to take, to a factor of two or so.</summary>
/// <param name="Seconds">On one core of about 3 GHz with 512-bit vectors, once the code is warm.</param>
/// <param name="Bytes">The most memory that it holds at one time.</param>
internal readonly record struct WorkCost(double Seconds, double Bytes)
{
    /// <summary>This work and then another, on one thread.</summary>
    public WorkCost Then(WorkCost next) => new(Seconds + next.Seconds, Math.Max(Bytes, next.Bytes));

    public WorkCost Repeated(double times) => this with { Seconds = times * Seconds };
}
