using System.Numerics;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion.Forward;

/// <summary>Predicts a station's observations over any layers, with analytic derivatives. It belongs to one thread.</summary>
internal sealed class SoundingResponse
{
    private readonly IReadOnlyList<Observation> observations;
    private readonly int[][] planeWaves;
    private readonly (ReadingResponse Response, Entry[][] Frequencies)[] readings;
    private LayerRecursion recursion = new(1);

    public SoundingResponse(IReadOnlyList<Observation> observations, WavenumberGrid grid)
    {
        this.observations = observations;
        var byReading = Enumerable.Range(0, observations.Count).ToLookup(i => observations[i].Reading);
        planeWaves = [.. byReading[null].OrderBy(i => observations[i].Frequency).Chunk(ComplexVector.Lanes)];
        readings = [.. byReading.Where(group => group.Key is not null).Select(group => Prepare(group.Key!.Value, group, grid))];
    }

    public static int Parameters(int layers, Derivatives wanted) =>
        wanted switch { Derivatives.None => 0, Derivatives.Resistivities => layers, _ => 2 * layers - 1 };

    public Complex[] Predict(Strata earth)
    {
        var values = new Complex[observations.Count];
        Predict(earth, Derivatives.None, values, []);
        return values;
    }

    /// <summary>Fills each observation's value, and its derivatives, which run over the observations for each parameter in turn.</summary>
    public void Predict(Strata earth, Derivatives wanted, Span<Complex> values, Span<Complex> derivatives)
    {
        recursion = recursion.Layers == earth.Count ? recursion : new(earth.Count);
        foreach (var lanes in planeWaves)
        {
            PredictPlaneWaves(earth, lanes, wanted, values, derivatives);
        }

        foreach (var (response, frequencies) in readings)
        {
            foreach (var entries in frequencies)
            {
                response.Compute(earth, observations[entries[0].Observation].OmegaMu, recursion, wanted);
                foreach (var entry in entries)
                {
                    Collect(response, entry, Parameters(earth.Count, wanted), values, derivatives);
                }
            }
        }
    }

    /// <summary>ln ρa and the phase, as the two parts of one number.</summary>
    public static Complex RhoAndPhase(Complex impedance, double omegaMu) =>
        new(Math.Log((impedance.Real * impedance.Real + impedance.Imaginary * impedance.Imaginary) / omegaMu), impedance.Phase);

    public static Complex RhoAndPhaseChange(Complex ofLogImpedance) => new(2 * ofLogImpedance.Real, ofLogImpedance.Imaginary);

    private (ReadingResponse, Entry[][]) Prepare(Reading reading, IEnumerable<int> members, WavenumberGrid grid)
    {
        // In this order the electric components come first.
        var components = members.SelectMany(i => observations[i].Components).Distinct().Order().ToList();
        Entry EntryOf(int i) => observations[i].Components is [var e, var h]
            ? new(i, components.IndexOf(e), components.IndexOf(h))
            : new(i, components.IndexOf(observations[i].Components[0]), null);
        return (
            new(new(reading, components, grid)),
            [.. members.GroupBy(i => observations[i].Frequency).Select(alike => alike.Select(EntryOf).ToArray())]);
    }

    private void Collect(ReadingResponse response, Entry entry, int parameters, Span<Complex> values, Span<Complex> derivatives)
    {
        var (i, field) = (entry.Observation, response.Value(entry.Field));
        if (entry.Divisor is not { } divisor)
        {
            values[i] = field;
            for (var p = 0; p < parameters; p++)
            {
                derivatives[p * values.Length + i] = response.Derivative(entry.Field, p);
            }

            return;
        }

        var (perE, perH) = (1 / field, 1 / response.Value(divisor));
        values[i] = RhoAndPhase(field * perH, observations[i].OmegaMu);
        for (var p = 0; p < parameters; p++)
        {
            derivatives[p * values.Length + i] =
                RhoAndPhaseChange(response.Derivative(entry.Field, p) * perE - response.Derivative(divisor, p) * perH);
        }
    }

    /// <summary>At normal incidence Z = iωμ0/U, and the lanes are frequencies.</summary>
    private void PredictPlaneWaves(Strata earth, int[] lanes, Derivatives wanted, Span<Complex> values, Span<Complex> derivatives)
    {
        Span<double> omegaMu = stackalloc double[ComplexVector.Lanes];
        for (var lane = 0; lane < omegaMu.Length; lane++)
        {
            omegaMu[lane] = observations[lanes[Math.Min(lane, lanes.Length - 1)]].OmegaMu;
        }

        recursion.Descend(earth, default, Vector512.Create<double>(omegaMu), differentiate: true);
        var inverse = recursion.Ascend(Mode.Te, differentiate: true).Reciprocal();
        recursion.SweepBack(-inverse, thicknesses: true);
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            var (i, sign) = (lanes[lane], observations[lanes[lane]].Ratio?.Component == ImpedanceComponent.Yx ? -1 : 1);
            values[i] = RhoAndPhase(new Complex(0, sign * omegaMu[lane]) * inverse[lane], omegaMu[lane]);
            for (var p = 0; p < Parameters(earth.Count, wanted); p++)
            {
                var (j, by) = p < earth.Count ? (p, recursion.ByResistivity) : (p - earth.Count, recursion.ByThickness);
                derivatives[p * values.Length + i] = j < recursion.Seen ? RhoAndPhaseChange(by[j][lane]) : 0;
            }
        }
    }

    /// <summary>An observation, and the places among its reading's components of its field and of what that is divided by.</summary>
    private readonly record struct Entry(int Observation, int Field, int? Divisor);
}
