using System.Numerics;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Data;

/// <summary>
/// The shapes of which a true sounding curve is made, each scaled by its likely size. Most are causal, so that a bend in the
/// resistivity brings its step in the phase. A spike has no such partner, which tells it from the notch even at one value an octave.
/// </summary>
internal sealed class CurveBasis
{
    /// <summary>The spacing, in ln f, of the bands in each of which the curve has a slope of its own.</summary>
    private const double BandWidth = 0.9;

    /// <summary>The slope this far, in ln f, beyond the ends still shows in the phase.</summary>
    private const double Overhang = 2;

    /// <summary>Over layers the slope in any band is between −½ and ½ (Weidelt 1972), and in the near field it stays at −½.</summary>
    private const double SlopeSpread = 0.4;

    /// <summary>In radians: how far the phase may wander from what the resistivity implies, as it does over 3-D ground.</summary>
    private const double PhaseSpread = 0.04;

    private const double PhaseOffsetSpread = 0.12;

    /// <summary>Wide enough to leave a level wholly to the data.</summary>
    private const double Free = 10;

    /// <summary>The notch is made of resonances of this damping, since layers over a resistor make it sharper than any slope.</summary>
    private const double NotchDamping = 0.28;

    /// <summary>Their spacing in ln f, their likely size, and the distance in ln f over which that falls by 1/e.</summary>
    private const double NotchSpacing = 0.35;
    private const double NotchSpread = 0.5;
    private const double NotchWidth = 1.2;

    /// <summary>In radians, the least step in the phase that is taken for the transition from the near field.</summary>
    private const double LeastStep = 0.2;

    /// <summary>In radians and in ln |Z|, the likely size of the instrument's error at the highest frequency.</summary>
    private const double LagSpread = 0.4;
    private const double GainSpread = 0.1;

    private readonly List<Func<double, Complex>> shapes = [];

    /// <param name="samples">The curve, by ascending frequency.</param>
    /// <param name="hasNotch">Whether the source may be near enough to give one.</param>
    /// <param name="hasRollOff">Whether to allow for a phase lag of the instrument that grows towards the highest frequency.</param>
    public CurveBasis(CurveSample[] samples, bool hasNotch, bool hasRollOff)
    {
        var (first, last) = (samples[0].LogFrequency, samples[^1].LogFrequency);
        shapes.Add(_ => Free);
        shapes.Add(_ => new(0, PhaseOffsetSpread));
        shapes.Add(x => SlopeSpread * new Complex(x - (first + last) / 2, Math.PI / 2));
        foreach (var edge in Steps(first - Overhang, last + Overhang, BandWidth))
        {
            shapes.Add(x => SlopeSpread * (Zero(x - edge + BandWidth / 2) - Zero(x - edge - BandWidth / 2)));
        }

        foreach (var centre in Steps(first, last, 1))
        {
            shapes.Add(x => new(0, PhaseSpread * Math.Exp(-Math.Pow(x - centre, 2) / 2)));
        }

        if (hasNotch && Transition(samples) is { } notch)
        {
            foreach (var offset in Steps(-1.5 * NotchWidth, 1.5 * NotchWidth, NotchSpacing))
            {
                shapes.Add(x => NotchSpread * Math.Exp(-Math.Pow(offset / NotchWidth, 2)) * Resonance(x - notch - offset));
            }
        }

        FirstOfInstrument = shapes.Count;
        if (hasRollOff)
        {
            shapes.Add(x => new(0, LagSpread * Math.Exp(x - last)));
            shapes.Add(x => new(0, LagSpread * Math.Exp(2 * (x - last))));
            shapes.Add(x => GainSpread * Math.Exp(2 * (x - last)));
        }
    }

    public int Count => shapes.Count;

    /// <summary>The shapes from this one on are the instrument's, and not the ground's.</summary>
    public int FirstOfInstrument { get; }

    /// <summary>The real and the imaginary part of every shape at a frequency.</summary>
    public (double[] Size, double[] Phase) At(double logFrequency)
    {
        var values = shapes.ConvertAll(shape => shape(logFrequency));
        return ([.. values.Select(value => value.Real)], [.. values.Select(value => value.Imaginary)]);
    }

    /// <summary>ln(1 + if/f0), from ln(f/f0).</summary>
    private static Complex Zero(double x) => Complex.Log(new(1, Math.Exp(x)));

    /// <summary>A dip in the size at f0, with the swing in the phase that goes with it, and nothing far from there.</summary>
    private static Complex Resonance(double x) =>
        Complex.Log(new(1 - Math.Exp(2 * x), 2 * NotchDamping * Math.Exp(x))) / 2 - Zero(x);

    private static IEnumerable<double> Steps(double from, double to, double step)
    {
        var count = (int)Math.Round((to - from) / step);
        return Enumerable.Range(0, count + 1).Select(i => (from + to) / 2 + (i - count / 2.0) * step);
    }

    /// <summary>Where the phase steps up from the near field's to the far field's. Medians keep spikes out of it.</summary>
    private static double? Transition(CurveSample[] samples)
    {
        // Three values on each side, and more where they are dense.
        const double Reach = 1;
        const int Least = 3;
        var known = Array.FindAll(samples, sample => sample.HasPhase);
        var steps = new List<(double At, double Size)>();
        for (var i = 1; i < known.Length; i++)
        {
            var at = (known[i - 1].LogFrequency + known[i].LogFrequency) / 2;
            var below = known.Take(i).Reverse().TakeWhile((sample, n) => n < Least || sample.LogFrequency > at - Reach);
            var above = known.Skip(i).TakeWhile((sample, n) => n < Least || sample.LogFrequency < at + Reach);
            steps.Add((at, MedianPhase(above) - MedianPhase(below)));
        }

        // A sharp step gives a plateau of like sizes, whose middle is wanted.
        var greatest = steps.DefaultIfEmpty().MaxBy(step => step.Size);
        return greatest.Size < LeastStep
            ? null
            : steps.Where(step => step.Size > 0.8 * greatest.Size && Math.Abs(step.At - greatest.At) < 1.5).Average(step => step.At);

        static double MedianPhase(IEnumerable<CurveSample> some) => some.Select(sample => sample.Value.Imaginary).Median();
    }
}
