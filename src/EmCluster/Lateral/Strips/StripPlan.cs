using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// The first-order anomaly of two-dimensional relief on buried interfaces. Interfaces add, and each wavenumber ky along the
/// strike is a problem of its own: an integral across the strike of relief × source's field × receiver's response.
/// A band is eight ky on one interface, and a block is a run of bands. Where fields may be weak, everything is done a second
/// time less precisely, and the difference is the error.
/// </summary>
internal sealed class StripPlan : IAnomalyPlan
{
    // Columns times strands times bands that make a block of about 10 ms.
    private const int WorkPerBlock = 2500;
    private const double SecondsPerWork = 6e-6;
    private const double SecondsPerCorner = 7e-6;

    // Each depth of a receiver or of a source's element has tables of its own.
    private const int WorkPerDepth = 120;

    // Where rounding rules, both passes are noise, and may happen to differ by less than either's error.
    private const double ErrorPerDifference = 3;

    // A reading's share is its anomaly, then the same sum with the filter's check weights.
    private const int NumbersPerReading = 2 * Emitters.Components;

    private readonly AnomalyProblem problem;
    private readonly LayerStack stack;
    private readonly StripAccuracy accuracy;
    private readonly double relativeHeight;
    private readonly bool isChecked;
    private readonly long work;
    private readonly List<(Scattering Scattering, int Vector)> bands = [];

    public StripPlan(AnomalyProblem problem)
    {
        this.problem = problem;
        stack = new(problem.Earth, problem.Frequency);
        var reliefs = ReliefValidity.Of(problem.Earth, problem.Frequency);
        relativeHeight = Math.Max(0.05, reliefs.Sum(relief => relief.Height / relief.Thickness));
        isChecked = WeakFields.MayOccur(problem, stack, reliefs[0].Depth);

        // A weak field may need many more digits, so its refinements take long steps. Its check has the usual precision at first.
        var usual = Math.Min(problem.Tolerance / (5 * relativeHeight), 1e-3);
        var gain = isChecked ? 10 * Math.Pow(100, problem.Refinement) : Math.Pow(20, problem.Refinement);
        accuracy = new(stack, Math.Max(usual / gain, 1e-11));
        work = AddBands(reliefs, accuracy) + (isChecked ? AddBands(reliefs, accuracy.Coarser) : 0);
        Blocks = (int)Math.Max(1, Math.Min(work / WorkPerBlock, bands.Count));
    }

    public int Blocks { get; }

    /// <summary>Names a source or receiver that touches an interface with relief, where the integral does not exist.</summary>
    public static InputException? Obstacle(EarthModel earth, Survey survey)
    {
        foreach (var number in earth.Relief.Select(shape => shape.InterfaceNumber).Where(number => number > 0).Distinct())
        {
            var depth = earth.Depths[number];
            bool Touches(double fromZ, double toZ) => Math.Min(fromZ, toZ) < depth * 1.0001 && Math.Max(fromZ, toZ) > depth * 0.9999;
            var source = survey.Sources.Select(source => new FlatSource(source, earth)).FirstOrDefault(source =>
                source.Elements.Any(part => Touches(part.At.Z, part.At.Z))
                    || source.Stretches.Any(part => Touches(part.Start.Z, part.End.Z)));
            var receiver = survey.Sources.Select(survey.ReceiversOf).Distinct().SelectMany(receivers => receivers)
                .FirstOrDefault(receiver => receiver.Location.Z is { } z && Touches(z, z));
            if (source is not null || receiver is not null)
            {
                var which = source is null ? $"receiver \"{receiver!.Name}\"" : $"source \"{source.Source.Name}\"";
                return new(
                    "order",
                    $"{which} touches interface {number}, whose relief cannot be expanded there",
                    "Move it off the interface, or, for two-dimensional relief, ask for \"converged\" or \"auto\"");
            }
        }

        return null;
    }

    public WorkCost Cost(int block)
    {
        // Each block integrates the relief for itself.
        var corners = problem.Earth.Relief.OfType<ReliefProfile>().Sum(shape => shape.Corners.Count);
        return new(SecondsPerWork * work / Blocks + SecondsPerCorner * corners, Bytes: 10e6);
    }

    public double[] Share(int block, CancellationToken cancel)
    {
        var numbers = NumbersPerReading * problem.Readings.Length;
        var share = new double[2 * numbers * (isChecked ? 2 : 1)];
        Emitter[] components = problem.Readings.Any(reading => reading.Receiver.Location.Z is not (null or 0))
            ? [Emitter.Px, Emitter.Py, Emitter.Pz, Emitter.Mx, Emitter.My, Emitter.Mz]
            : [Emitter.Px, Emitter.Py, Emitter.Mx, Emitter.My, Emitter.Mz];
        foreach (var run in bands[(bands.Count * block / Blocks)..(bands.Count * (block + 1) / Blocks)]
            .GroupBy(band => band.Scattering, band => band.Vector))
        {
            var (scattering, number) = (run.Key, run.Key.Relief.Interface);
            var sums = MemoryMarshal.Cast<double, Complex>(share.AsSpan()).Slice(scattering.Accuracy == accuracy ? 0 : numbers, numbers);
            var negligibleHeight = scattering.Accuracy.Precision * scattering.Relief.Height / 100;
            var tree = new BoxTree(new(problem.Earth, number), scattering.Centre, scattering.Reach, negligibleHeight);
            Dictionary<(double, double), OffsetWeights> weights = [];
            foreach (var vector in run)
            {
                var band = scattering.Band(vector, tree) with { Weights = weights };
                using var scatterer = new BandScatterer(band, problem.Earth, number, tree, components);
                foreach (var survey in scattering.Surveys)
                {
                    AddBand(scatterer, survey, scattering.AlongStrike, vector, sums, cancel);
                }
            }
        }

        return share;
    }

    public FieldEstimate[] Anomalies(double[] sum, ReadOnlySpan<Field> flat)
    {
        var fields = MemoryMarshal.Cast<double, Field>(sum.AsSpan());
        var anomalies = new FieldEstimate[flat.Length];

        // The filters do not see the air's branch point, which matters as the square of the survey's size in wavelengths.
        var unresolved = Math.Pow(stack.Media[0].Gamma.Magnitude * bands.Select(band => band.Scattering.Size).DefaultIfEmpty().Max(), 2);
        for (var i = 0; i < flat.Length; i++)
        {
            var (anomaly, size) = (fields[2 * i], FieldSize.Of(fields[2 * i]));
            var expected = problem.Readings[i].Source is MagneticDipole ? size : relativeHeight * FieldSize.Of(flat[i]);
            var error = FieldSize.Of(fields[2 * i + 1]) + accuracy.Precision * (size + expected) + unresolved * size;
            error += isChecked ? ErrorPerDifference * FieldSize.Of(anomaly - fields[2 * (flat.Length + i)]) : default;
            anomalies[i] = new(anomaly.FromFrame(problem.Earth.AcrossStrike), error);
        }

        return anomalies;
    }

    /// <summary>Adds the bands of one pass over all interfaces, and returns their work.</summary>
    private long AddBands(IEnumerable<ReliefValidity> reliefs, StripAccuracy pass)
    {
        var bySource = problem.Readings.Index().GroupBy(entry => entry.Item.Source.Name).ToList();
        var added = 0L;
        foreach (var relief in reliefs.Where(relief => stack.Media[relief.Interface] != stack.Media[relief.Interface + 1]))
        {
            var surveys = bySource.Select(
                readings => new StripSurvey(problem.Earth, relief.Interface, [.. readings], pass, WaveLengths.Of(stack)));
            foreach (var alike in surveys.Where(survey => survey.Source is PlaneWave || survey.Strands.Length > 0)
                .GroupBy(survey => survey.IsUniform))
            {
                var scattering = new Scattering(stack, pass, relief, [.. alike]);
                var count = scattering.AlongStrike?.Count ?? 1;
                bands.AddRange(Enumerable.Range(0, count).Select(vector => (scattering, vector)));
                var sourceDepths = alike.SelectMany(survey => survey.Elements).DistinctBy(element => element.Z).Count();
                var receiverDepths = alike.Sum(survey => survey.Levels.Length > 1 ? survey.Levels.Length : 0);
                var columns = alike.Sum(survey => (survey.Columns.Count() + 20L) * (3 + survey.Strands.Length) / 4);
                added += count * (columns + WorkPerDepth * (sourceDepths + receiverDepths));
            }
        }

        return added;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddBand(
        BandScatterer scatterer, StripSurvey survey, FourierFilter? alongStrike, int vector, Span<Complex> sums, CancellationToken cancel)
    {
        var (sheets, components) = (scatterer.SheetsOf(survey), scatterer.Components);
        using var spectra = new Rented<ComplexVector>(sheets.Length * components.Length);

        // Receivers along a line often share their y, and so their weights.
        var (weights, weightsY) = (new (FourierWeights Value, FourierWeights Check)[sheets.Length], double.NaN);
        Array.Fill(weights, (new(Vector512.CreateScalar(1.0), default), default));
        foreach (var level in survey.Levels)
        {
            using var dense = scatterer.ScatterDensely(sheets, level, cancel);
            foreach (var column in level)
            {
                cancel.ThrowIfCancellationRequested();
                scatterer.Scatter(sheets, column, dense, spectra.Span);
                foreach (var probe in column.Probes)
                {
                    for (var sheet = 0; sheet < sheets.Length; sheet++)
                    {
                        if (alongStrike is not null && probe.Y != weightsY)
                        {
                            weights[sheet] = Weights(alongStrike, vector, survey.Strands[sheet], probe.Y);
                        }

                        var strandIsOdd = alongStrike is null ? (bool?)null : survey.Strands[sheet].IsOddInY;
                        AddProbe(probe, components, spectra.Span[(sheet * components.Length)..], weights[sheet], strandIsOdd, sums);
                    }

                    weightsY = probe.Y;
                }
            }
        }

        Array.ForEach(sheets, sheet => sheet.Dispose());
    }

    /// <summary>Adds a strand's spectra to a probe's reading. A source that is the same all along the strike has no parity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddProbe(
        in Probe probe, Emitter[] components, ReadOnlySpan<ComplexVector> spectra, in (FourierWeights Value, FourierWeights Check) weights,
        bool? strandIsOdd, Span<Complex> sums)
    {
        for (var i = 0; i < components.Length; i++)
        {
            var spectrum = spectra[i] * (components[i] <= Emitter.Py ? probe.WireShare : probe.CentreShare);
            var odd = strandIsOdd == !components[i].IsOddInY();
            var at = probe.Reading * NumbersPerReading + (int)components[i];
            sums[at] += weights.Value.Sum(spectrum, odd);
            sums[at + Emitters.Components] += weights.Check.Sum(spectrum, odd);
        }
    }

    /// <summary>The weights that take a strand's spectrum to a place along the strike, summed over the strand's own places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (FourierWeights Value, FourierWeights Check) Weights(FourierFilter alongStrike, int vector, Strand strand, double y)
    {
        FourierWeights value = default, check = default;
        foreach (var (place, weight) in strand.Places)
        {
            var prepared = alongStrike.Prepare(y - place);
            value = value.Plus(weight, alongStrike.Weights(vector, y - place, prepared));
            check = check.Plus(weight, alongStrike.Weights(vector, y - place, prepared, check: true));
        }

        return (value, check);
    }
}
