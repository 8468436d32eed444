using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Analysis;

/// <summary>Which plane-wave model the data at one frequency allow, or why they allow none.</summary>
internal enum Advice
{
    OneDimensional,
    OneOrTwoDimensional,
    TwoDimensional,
    NearSource,
    LooksNearSource,
    Galvanic,
    ThreeDimensional,
    Undecided,
}

/// <summary>
/// The advice for each frequency of a sounding. Orthogonality is necessary but not sufficient, so the source's zone counts too.
/// </summary>
internal sealed class PlaneWaveAdvice
{
    /// <summary>Inline with a dipole on a half-space, Cagniard's resistivity is within 5 % from this many skin depths on.</summary>
    private const double FarField = 5;

    private readonly VectorSounding sounding;
    private readonly Source? transmitter;
    private readonly double leastFarFrequency;

    /// <param name="sounding">The data.</param>
    /// <param name="results">The test's result for each reading.</param>
    /// <param name="transmitter">The source, if it is known.</param>
    /// <param name="test">The test that gave them.</param>
    /// <param name="galvanicTolerance">As in <see cref="GalvanicBand.Find"/>.</param>
    public PlaneWaveAdvice(
        VectorSounding sounding, Orthogonality[] results, Source? transmitter, OrthogonalityTest test, double galvanicTolerance)
    {
        (this.sounding, this.transmitter) =
            (sounding, transmitter is PlaneWave || sounding.Station is { X: not null, Y: not null } ? transmitter : null);
        var points = results.Chunk(sounding.ReadingsPerFrequency)
            .Select((alike, i) => (Reading: sounding.Readings[i * alike.Length], Results: alike)).ToList();
        leastFarFrequency = this.transmitter is null && (sounding.Source is not null || sounding.Station.IsControlledSource)
            ? PlaneWaveBand.LeastFrequency(points.Where(point => point.Results[0].RhoMajor > 0)
                .Select(point => SoundingValue.FromImpedance(point.Reading.Frequency, ImpedanceComponent.Xy, point.Reading.MajorImpedance)))
            : 0;
        Bands = [.. Enumerable.Range(0, Math.Min(sounding.ReadingsPerFrequency, 2)).Select(polarization => GalvanicBand.Find(
            points.Where(point => Nearness(point.Reading.Frequency, point.Results[0]) is null)
                .Select(point => (point.Reading.Frequency, point.Results[polarization])),
            galvanicTolerance))];
        ByFrequency = [.. points.Select(point =>
            (point.Reading.Frequency, Nearness(point.Reading.Frequency, point.Results[0])
                ?? Judge(point.Reading.Frequency, point.Results, test)))];
    }

    /// <summary>The far field's galvanic band; for a tensor, that of each principal polarization.</summary>
    public GalvanicBand?[] Bands { get; }

    /// <summary>In the data's order.</summary>
    public (double Frequency, Advice Advice)[] ByFrequency { get; }

    /// <summary>Runs of neighbouring frequencies with the same advice, from the highest down.</summary>
    public IEnumerable<(double From, double To, Advice Advice)> Runs()
    {
        var points = ByFrequency.OrderByDescending(point => point.Frequency).ToList();
        for (var (start, end) = (0, 1); end <= points.Count; end++)
        {
            if (end == points.Count || points[end].Advice != points[start].Advice)
            {
                yield return (points[end - 1].Frequency, points[start].Frequency, points[start].Advice);
                start = end;
            }
        }
    }

    /// <summary>The model that is allowed, and the reason.</summary>
    public static (string Model, string Reason) Words(Advice advice) => advice switch
    {
        Advice.OneDimensional => ("1-D", "E and H are orthogonal for every polarization."),
        Advice.OneOrTwoDimensional => ("1-D or 2-D", "E and H are orthogonal, which is necessary but not sufficient."),
        Advice.TwoDimensional => ("2-D", "E and H are orthogonal only along the tensor's principal axes."),
        Advice.NearSource => ("none", $"The source is within {FarField} skin depths, and must be modelled."),
        Advice.LooksNearSource =>
            ("none", "The curve looks like the near field or the transition zone; the source's position would settle it."),
        Advice.Galvanic =>
            ("none", "E is turned by galvanic distortion; the earth may be layered, but not for the components as measured."),
        Advice.ThreeDimensional =>
            ("none", "E and H are not orthogonal: the structure is three-dimensional or oblique, or the source is near."),
        _ => ("unknown", "A field is too noisy, too weak or too nearly circular to have an axis."),
    };

    private Advice? Nearness(double frequency, Orthogonality result)
    {
        if (transmitter is null or PlaneWave)
        {
            return frequency < leastFarFrequency ? Advice.LooksNearSource : null;
        }

        // The near field inflates the apparent resistivity, so this errs on the safe side.
        var skinDepth = Math.Sqrt(result.RhoMajor / (Math.PI * frequency * Vacuum.Mu0));
        return HalfSpace.Distance(transmitter, new(sounding.Station.X!.Value, sounding.Station.Y!.Value, 0)) < FarField * skinDepth
            ? Advice.NearSource
            : null;
    }

    private Advice Judge(double frequency, Orthogonality[] results, OrthogonalityTest test)
    {
        var principal = results[..Bands.Length];
        if (principal.Any(result => result.Verdict == Verdict.Oblique))
        {
            return Bands.All(band => band?.Holds(frequency) == true) ? Advice.Galvanic : Advice.ThreeDimensional;
        }

        // Two modes of one size but different phase leave E's major axis in place, and make it elliptical.
        return principal.Any(result => result.Verdict == Verdict.Undecided) ? Advice.Undecided
            : results is not [_, _, var oblique] ? Advice.OneOrTwoDimensional
            : oblique.Verdict == Verdict.Orthogonal
            && Math.Abs(oblique.E.Minor) <= oblique.E.Major * double.DegreesToRadians(test.Allowance(oblique.AngleError))
                ? Advice.OneDimensional
                : Advice.TwoDimensional;
    }
}
