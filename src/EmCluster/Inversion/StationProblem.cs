using System.Buffers;
using System.Numerics;
using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>Layers, and the logarithm of each curve's static shift if those are sought.</summary>
internal sealed record StationModel(Strata Earth, double[] Shifts);

/// <summary>
/// A station's data as a function of a model's parameters: ln ρ of each layer, ln h of each unless the thicknesses are given, and
/// the static shifts. It belongs to one thread.
/// </summary>
internal sealed class StationProblem(StationData data, int layers, double[]? thicknesses = null)
{
    // Static shifts are taken to scatter by a factor of two about none.
    public const double ShiftScatter = 0.7;

    private static readonly Limits AnyThickness = new(1e-2, 1e7);

    private readonly Complex[] values = new Complex[data.Observations.Count];
    private Complex[]? derivatives;

    public int Rows => 2 * values.Length;

    /// <summary>The number of parameters that describe the layers.</summary>
    public int EarthParameters => SoundingResponse.Parameters(layers, Wanted);

    public int Parameters => EarthParameters + data.ShiftCount;

    private Derivatives Wanted => thicknesses is null ? Derivatives.All : Derivatives.Resistivities;

    public double[] Pack(StationModel model) =>
    [
        .. model.Earth.Resistivities.Concat(thicknesses is null ? model.Earth.Thicknesses : []).Select(value => Math.Log(value)),
        .. model.Shifts.Length == data.ShiftCount ? model.Shifts : new double[data.ShiftCount],
    ];

    public StationModel Unpack(ReadOnlySpan<double> parameters) => new(
        new(Exp(parameters[..layers]), thicknesses ?? Exp(parameters[layers..EarthParameters])), [.. parameters[EarthParameters..]]);

    /// <summary>The objective with the options' limits, and a prior on the static shifts alone.</summary>
    public Objective Objective(InversionOptions options, bool constrained = false)
    {
        LayerLimits? Own(int layer) => constrained ? options.Constraints.ElementAtOrDefault(layer) : null;
        var bounds = new (double, double)[Parameters];
        var prior = new Penalty();
        for (var p = 0; p < Parameters; p++)
        {
            bounds[p] = p < layers ? (Own(p)?.Resistivity ?? options.ResistivityRange).Logarithms
                : p < EarthParameters ? (Own(p - layers)?.Thickness ?? AnyThickness).Logarithms
                : (-10, 10);
        }

        for (var p = EarthParameters; p < Parameters; p++)
        {
            prior.Add([(p, 1)], weight: 1 / (ShiftScatter * ShiftScatter));
        }

        return new(data.Count, bounds) { Prior = prior, IsRobust = options.Robust };
    }

    public Descent Descend(Objective objective, double[] start, Goal goal, CancellationToken cancel) =>
        Descent.From(objective.Clamp([.. start]), parameters => Linearise(objective, parameters), goal, cancel);

    public DenseLinearisation Linearise(Objective objective, double[] parameters)
    {
        var rows = Rows;
        var scratch = ArrayPool<double>.Shared.Rent(rows * (1 + parameters.Length));
        var here = new DenseLinearisation(objective, parameters);
        Evaluate(parameters, scratch.AsSpan(0, rows), scratch.AsSpan(rows));
        here.Add(scratch.AsSpan(0, rows), scratch.AsSpan(rows));
        ArrayPool<double>.Shared.Return(scratch);
        return here;
    }

    /// <summary>Fills the residuals, and the predictions' derivatives, which run over the rows for each parameter in turn.</summary>
    public void Evaluate(ReadOnlySpan<double> parameters, Span<double> residuals, Span<double> jacobian)
    {
        var (model, count) = (Unpack(parameters), values.Length);
        data.Response.Predict(model.Earth, Wanted, values, derivatives ??= new Complex[count * EarthParameters]);
        data.Shift(values, model.Shifts);
        for (var i = 0; i < count; i++)
        {
            var observation = data.Observations[i];
            Store(observation.Residual(values[i]), residuals, i);
            for (var p = 0; p < parameters.Length; p++)
            {
                var change = p < EarthParameters ? derivatives[p * count + i] : data.ShiftOf(i) == p - EarthParameters ? 1 : 0;
                Store(observation.Weighted(change), jacobian, p * count + i);
            }
        }
    }

    private static void Store(Complex pair, Span<double> rows, int place) =>
        (rows[2 * place], rows[2 * place + 1]) = (pair.Real, pair.Imaginary);

    private static double[] Exp(ReadOnlySpan<double> logarithms) => Array.ConvertAll(logarithms.ToArray(), Math.Exp);
}
