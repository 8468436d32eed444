using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Gds;

/// <summary>
/// The amplitude of a record at one period in half-overlapping Hann windows, found as the samples arrive. Window k starts at k hops
/// from the origin of time, so stations share windows whatever their sampling. The record is differenced, which whitens it.
/// </summary>
internal sealed class WindowTransform(double period, double interval, Action<long, FieldVector> emit)
{
    /// <summary>A window is two hops long, and so passes ±10 % in frequency.</summary>
    public const int PeriodsPerHop = 3;

    /// <summary>The shortest period, in samples, whose band is clear of its alias.</summary>
    public const double LeastSamples = 2.5;

    private readonly double hop = PeriodsPerHop * period;
    private readonly double longestStep = Math.Max(1.5 * interval, period / 8);

    // Undoes the differencing and the window, but for a factor i that all channels share.
    private readonly double gain = interval / (PeriodsPerHop * period * double.SinPi(interval / period));

    private FieldVector rising, falling;
    private long current = long.MinValue;
    private double wholeSince = double.NaN;

    /// <summary>Takes in the step between two samples. A short gap is bridged; a long one spoils the windows that it touches.</summary>
    public void Add(in MagneticSample from, in MagneticSample to)
    {
        if (to.Time - from.Time > longestStep)
        {
            wholeSince = double.NaN;
            return;
        }

        var hops = (from.Time + to.Time) / 2 / hop;
        var index = (long)Math.Floor(hops);
        if (index != current)
        {
            if (wholeSince <= (index - 2) * hop + interval)
            {
                emit(index - 2, gain * falling);
            }

            (falling, rising, current) = (rising, default, index);
        }

        wholeSince = double.IsNaN(wholeSince) ? from.Time : wholeSince;
        var (sin, cos) = double.SinCosPi(2 * PeriodsPerHop * (hops - index));
        var (turn, share) = (new Complex(cos, -sin), (1 - double.CosPi(hops - index)) / 2);
        var step = new FieldVector((to.X - from.X) * turn, (to.Y - from.Y) * turn, (to.Z - from.Z) * turn);
        (rising, falling) = (rising + share * step, falling + (1 - share) * step);
    }
}
