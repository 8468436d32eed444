using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Lateral.Elements;
using EmCluster.Lateral.Elements.Sensitivity;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Inversion.Interfaces;

/// <summary>What a model gives for a group's data.</summary>
/// <param name="Predicted">Each datum's prediction, before any static shift.</param>
/// <param name="Errors">Its estimated numerical error over the datum's own error; zero for a sketch, which has no estimate.</param>
/// <param name="Slopes">For each datum in turn, its derivatives by the earth's parameters; empty if they were not asked for.</param>
internal sealed record GroupResponse(Complex[] Predicted, double[] Errors, Complex[] Slopes);

/// <summary>
/// The work of predicting a group's data for one model, in blocks of wavenumbers whose shares can be computed anywhere. At effort 0
/// the data are a sketch, read from the coarse solution that gives the derivatives. From 1 on they are the converged solver's,
/// with a digit more for each step.
/// </summary>
internal sealed class GroupPlan
{
    public const int MostEffort = 3;

    private readonly DataGroup group;
    private readonly EarthModel earth;
    private readonly int parameters;
    private readonly double tolerance;
    private readonly AdjointFields? sensitivity;
    private readonly Parameters unknowns;
    private readonly ConvergedPlan? converged;

    public GroupPlan(InterfaceSpace space, double[] model, DataGroup group, int effort, bool differentiate)
    {
        (this.group, earth, parameters, tolerance) = (group, space.Earth(model), space.EarthCount, Math.Pow(10, -1 - effort));
        converged = effort > 0 ? ConvergedPlan.For(new(earth, group.Readings, group.Frequency, tolerance)) : null;
        var components = group.Data.SelectMany(datum => datum.Components);
        sensitivity =
            differentiate ? new(earth, group.Readings, [group.Frequency], new(Digits: Math.Max(2, effort + 1)), components) : null;

        // The first parameters are the logarithms of the layers' resistivities, whose regions follow the air's.
        unknowns = new(parameters, region => region - 1, (number, x) => space.DepthSlopes(model, number, x));
    }

    public int Blocks => SlopeBlocks + (converged?.Blocks ?? 0);

    private int SlopeBlocks => sensitivity?.Blocks ?? 0;

    public double[] Share(int block, CancellationToken cancel) => block < SlopeBlocks
        ? [.. MemoryMarshal.Cast<Complex, double>(sensitivity!.Share(block, media: null, unknowns, cancel))]
        : converged!.Share(block - SlopeBlocks, cancel);

    public GroupResponse Combine(IReadOnlyList<double[]> shares)
    {
        Complex[] coarse = [.. MemoryMarshal.Cast<double, Complex>(Sum(shares.Take(SlopeBlocks)))];
        var fields = converged is null ? null : Fields(converged, Sum(shares.Skip(SlopeBlocks)));
        var count = group.Data.Length;
        var response = new GroupResponse(new Complex[count], new double[count], new Complex[sensitivity is null ? 0 : count * parameters]);
        foreach (var (i, datum) in group.Data.Index())
        {
            if (sensitivity is not null)
            {
                response.Predicted[i] = Sketch(datum, sensitivity, coarse, response.Slopes.AsSpan(i * parameters, parameters));
            }

            if (fields is not null)
            {
                (response.Predicted[i], response.Errors[i]) = Predict(datum, fields);
            }
        }

        return response;
    }

    private static double[] Sum(IEnumerable<double[]> shares) => shares.Aggregate(Array.Empty<double>(), (sum, share) =>
    {
        sum = sum.Length == 0 ? new double[share.Length] : sum;
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] += share[i];
        }

        return sum;
    });

    private static Complex Sketch(Datum datum, AdjointFields sensitivity, Complex[] coarse, Span<Complex> slopes)
    {
        var rowLength = 1 + slopes.Length;
        var (value, pickups) = datum.Read(component => coarse[sensitivity.RowOf(component) * rowLength]);
        foreach (var (component, weight) in pickups)
        {
            var derivatives = coarse.AsSpan(sensitivity.RowOf(component) * rowLength + 1, slopes.Length);
            for (var p = 0; p < slopes.Length; p++)
            {
                slopes[p] += datum.Change(weight * derivatives[p]);
            }
        }

        return value;
    }

    private static (Complex Value, double Error) Predict(Datum datum, FieldEstimate[] fields)
    {
        Complex Field(int component) => Observation.Pick(fields[component / 6].Value, (FieldComponent)(component % 6), new(1, 0, 0));
        double Error(int component) => component % 6 < 3 ? fields[component / 6].Error.E : fields[component / 6].Error.H;
        var (value, pickups) = datum.Read(Field);
        var error = pickups.Sum(pickup => pickup.Weight.Magnitude * Error(pickup.Component));
        var weighted = datum.Observation.Weighted(datum.Change(new(error, error)));
        var share = Math.Max(weighted.Real, weighted.Imaginary);
        return (value, Complex.IsFinite(value) && !double.IsNaN(share) ? share : double.PositiveInfinity);
    }

    private FieldEstimate[] Fields(ConvergedPlan plan, double[] sum)
    {
        var flat = new FlatField[group.Readings.Length];
        new FlatSolver(earth.Flattened(), group.Readings, tolerance / 100).Solve(group.Frequency, flat, CancellationToken.None);
        var anomalies = plan.Anomalies(sum, Array.ConvertAll(flat, field => field.Value));
        return [.. flat.Zip(anomalies, (field, anomaly) => new FieldEstimate(field.Value + anomaly.Value, anomaly.Error))];
    }
}
