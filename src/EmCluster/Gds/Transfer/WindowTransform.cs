using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Gds;

/// <summary>A record's amplitude in one window.</summary>
/// <param name="Field">The amplitude.</param>
/// <param name="IsLinear">Whether the horizontal field moved there along one line.</param>
/// <param name="LacksZ">Whether z has not moved since the record began.</param>
internal readonly record struct WindowAmplitude(FieldVector Field, bool IsLinear, bool LacksZ);

/// <summary>
/// The amplitude of a record at one period in half-overlapping Hann windows, found as the samples arrive. Window k starts at k hops
/// from the origin of time, so stations share windows whatever their sampling. The record is differenced, which whitens it.
/// A window in which a channel is stuck is a gap: as data it would fit a response of zero perfectly, and outweigh the rest.
/// </summary>
internal sealed class WindowTransform(double period, double interval, Action<long, WindowAmplitude> emit)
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
    private Movement latestHop, hopBefore;
    private bool hasZ;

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
            var movement = hopBefore + latestHop;
            if (wholeSince <= (index - 2) * hop + interval && movement is { XX: > 0 } or { YY: > 0 }
                && (movement.ZZ > 0 || !hasZ))
            {
                emit(index - 2, new(gain * falling, IsLinear: !movement.SpansPlane, LacksZ: !hasZ));
            }

            (falling, rising) = (rising, default);
            (hopBefore, latestHop) = (latestHop, default);
            current = index;
        }

        latestHop += Movement.Of(from, to);
        hasZ |= to.Z != from.Z;
        wholeSince = double.IsNaN(wholeSince) ? from.Time : wholeSince;
        var (sin, cos) = double.SinCosPi(2 * PeriodsPerHop * (hops - index));
        var (turn, share) = (new Complex(cos, -sin), (1 - double.CosPi(hops - index)) / 2);
        var step = new FieldVector((to.X - from.X) * turn, (to.Y - from.Y) * turn, (to.Z - from.Z) * turn);
        (rising, falling) = (rising + share * step, falling + (1 - share) * step);
    }

    /// <summary>Sums of the products of a record's steps.</summary>
    private readonly record struct Movement(double XX, double XY, double YY, double ZZ)
    {
        /// <summary>
        /// With one horizontal sensor stuck the field moves along a line, whatever axes it was turned to, or with H stuck along an
        /// arc, which is as straight to a thousandth. The natural field never does.
        /// </summary>
        public bool SpansPlane => XX * YY - XY * XY > 1e-6 * (XX + YY) * (XX + YY);

        public static Movement operator +(Movement a, Movement b) => new(a.XX + b.XX, a.XY + b.XY, a.YY + b.YY, a.ZZ + b.ZZ);

        public static Movement Of(in MagneticSample from, in MagneticSample to)
        {
            var (x, y, z) = (to.X - from.X, to.Y - from.Y, to.Z - from.Z);
            return new(x * x, x * y, y * y, z * z);
        }
    }
}
