using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Data;

/// <summary>
/// A smooth curve through one station's values, and the scatter about it. The curve, the spikes and the scatter each depend on the
/// other two, so they are found in turns. Neighbouring stations are no evidence, since those that share one H share its noise.
/// </summary>
internal sealed class SmoothCurve
{
    /// <summary>Fewer frequencies than this cannot tell a curve from its noise.</summary>
    public const int LeastFrequencies = 6;

    private const int Turns = 14;

    /// <summary>In ln Z. A start that is too high hides spikes for good, while one that is too low is soon raised.</summary>
    private const double FirstScatter = 0.025;

    /// <summary>In ln Z. Scatter below 2 % in the resistivity is not sought: the basis follows true curves to about that.</summary>
    private const double LeastScatter = 0.01;

    /// <summary>A spike's χ². Since the scatter is only estimated, about one good value in a thousand passes it.</summary>
    private const double SpikeSurprise = 18;

    /// <summary>In ln Z: 20 % in the resistivity, or 6° in the phase. A smaller miss is only scatter.</summary>
    private const double LeastSpike = 0.1;

    /// <summary>The scatter is a mean with a Gaussian window of this width in ln f, or of this many values if that is more.</summary>
    private const double WindowWidth = 0.7;
    private const double WindowValues = 2.3;

    /// <summary>The scatter is at most this many times that on its quieter side, so a noisy band spares the clean one beside it.</summary>
    private const double MostOverSide = 1.7;

    /// <summary>The most χ² that one value adds to the scatter round it.</summary>
    private const double MostInfluence = 7;

    /// <summary>The χ² that a spike counts as. A lone one must not hide itself, but where they crowd they are the scatter.</summary>
    private const double SpikeInfluence = 3.5;

    /// <summary>With a greater share of spikes, the values between them are only the lucky ones.</summary>
    private const double CrowdedShare = 0.2;

    private readonly CurveSample[] samples;
    private readonly CurveRegression regression;
    private readonly double window;
    private readonly bool[] isSpike;
    private readonly double[] scatter;
    private readonly Departure[] departures = [];

    /// <param name="samples">At least <see cref="LeastFrequencies"/> of them, by ascending frequency.</param>
    /// <param name="basis">The shapes that the curve may have.</param>
    /// <param name="hasFreePhase">Whether the phase may lie in any quadrant.</param>
    public SmoothCurve(CurveSample[] samples, CurveBasis basis, bool hasFreePhase)
    {
        this.samples = samples;
        regression = new(samples, basis, hasFreePhase);
        window = Math.Max(WindowWidth, WindowValues * (samples[^1].LogFrequency - samples[0].LogFrequency) / (samples.Length - 1));
        isSpike = new bool[samples.Length];
        scatter = Array.ConvertAll(samples, _ => FirstScatter);
        for (var turn = 0; turn < Turns; turn++)
        {
            departures = regression.Fit(Noise(), isSpike);

            // At first the scatter waits until the spikes have settled, or they would swell it.
            if (!MarkSpikes() || turn >= Turns / 3)
            {
                scatter = Scatter(withSpikes: true);
            }
        }

        departures = regression.Fit(Noise(), isSpike);
        scatter = Scatter(withSpikes: isSpike.Count(marked => marked) > CrowdedShare * samples.Length);
    }

    public bool IsSpike(int sample) => isSpike[sample];

    /// <summary>The standard deviation of each part of ln Z round a sample.</summary>
    public double ScatterAt(int sample) => scatter[sample];

    /// <summary>A sample's distance, in ln Z, from the curve.</summary>
    public double DistanceAt(int sample) => Math.Sqrt(departures[sample].SquaredResidual);

    /// <summary>The instrument's lag and its error, in degrees; 0 if the basis has none.</summary>
    public (double Lag, double Error) LagAt(int sample)
    {
        var (lag, error) = regression.LagAt(sample);
        return (double.RadiansToDegrees(lag), double.RadiansToDegrees(error));
    }

    /// <summary>In degrees, as for Zxy.</summary>
    public double PhaseAt(int sample) => 45 + double.RadiansToDegrees(regression.PhaseAt(sample));

    private double[] Noise() => [.. samples.Select((sample, i) => Math.Max(sample.StatedError, scatter[i]))];

    /// <summary>A spike drags the curve from its neighbours too, so only the worst of a run is marked in one turn.</summary>
    private bool MarkSpikes()
    {
        bool[] before = [.. isSpike];
        for (var i = 0; i < samples.Length; i++)
        {
            var rivals = Enumerable.Range(i - 2, 5).Where(j => j >= 0 && j < samples.Length && !before[j]);
            var isWorst = before[i] || rivals.All(j => departures[j].Surprise <= departures[i].Surprise);
            isSpike[i] = isWorst && departures[i].Surprise > SpikeSurprise && departures[i].Miss.Magnitude > LeastSpike;
        }

        return !isSpike.SequenceEqual(before);
    }

    private double[] Scatter(bool withSpikes)
    {
        var noise = Noise();
        var squares = new double[samples.Length];
        var freedoms = new double[samples.Length];
        for (var i = 0; i < samples.Length; i++)
        {
            var most = MostInfluence * noise[i] * noise[i];
            (squares[i], freedoms[i]) = !isSpike[i] ? (Math.Min(departures[i].SquaredResidual, most), departures[i].Freedom)
                : withSpikes ? (SpikeInfluence * noise[i] * noise[i], 2)
                : (0, 0);
        }

        // One degree of freedom of the whole curve's usual scatter steadies a window that holds few.
        var usual = squares.Zip(freedoms).Where(pair => pair.Second > 0)
            .Select(pair => pair.First / pair.Second).DefaultIfEmpty().Median();
        return [.. Enumerable.Range(0, samples.Length).Select(i =>
        {
            var quieterSide = Math.Min(Mean(i, 0, i + 1), Mean(i, i, samples.Length));
            return Math.Max(Math.Min(Mean(i, 0, samples.Length, leastFreedom: 0), MostOverSide * quieterSide), LeastScatter);
        })];

        double Mean(int centre, int from, int to, double leastFreedom = 4)
        {
            var (sum, freedom) = (usual, 1.0);
            for (var j = from; j < to; j++)
            {
                var weight = Math.Exp(-Math.Pow((samples[j].LogFrequency - samples[centre].LogFrequency) / window, 2) / 2);
                sum += weight * squares[j];
                freedom += weight * freedoms[j];
            }

            return freedom < leastFreedom ? double.PositiveInfinity : Math.Sqrt(sum / freedom);
        }
    }
}
