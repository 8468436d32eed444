using System.Numerics;
using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Interfaces;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Sections;

/// <summary>One line's data and cells. The data count through the windows in turn, and datum i has the rows 2i and 2i + 1.</summary>
internal sealed class SectionProblem
{
    // Stands in for the residual of a datum that could not be computed.
    private const double Unpredicted = 100;

    private readonly SectionStart start;
    private readonly Lazy<SectionPrior> prior;

    public SectionProblem(
        IReadOnlyList<Sounding> soundings, double strike, SectionGrid grid, double width, SectionStart start, SectionOptions options)
    {
        this.start = start;
        Options = options;
        Grid = grid;
        Width = width;
        Survey = new(soundings, strike, grid.Ground, Window.Grouping(soundings, strike, grid));
        Windows = Array.ConvertAll(Survey.Groups, group => new Window(grid, group));
        Data = [.. Survey.Groups.SelectMany(group => group.Data)];
        prior = new(() => new(grid, width, options));
    }

    public SectionOptions Options { get; }

    public SectionGrid Grid { get; }

    /// <summary>Of the columns under the stations, in m.</summary>
    public double Width { get; }

    public ProfileSurvey Survey { get; }

    public Window[] Windows { get; }

    public Datum[] Data { get; }

    public SectionPrior Prior => prior.Value;

    public double Target => Options.Shared.TargetRms;

    public double[] Start(CancellationToken cancel) => new Objective(0, Prior.Bounds).Clamp(
        (Options.Start ?? Options.Reference) is { } earth ? Grid.Sample(earth) : start.Model(Grid, Options.Shared, cancel));

    /// <summary>Each row's observed less predicted, over its error; null where nothing was measured, and for outliers.</summary>
    public double?[] Residuals(Complex[] predicted, IEnumerable<int> outliers)
    {
        var rows = new double?[2 * Data.Length];
        for (var i = 0; i < Data.Length; i++)
        {
            var datum = Data[i].Observation;
            var residual = Complex.IsFinite(predicted[i]) ? datum.Residual(predicted[i]) : new(Unpredicted, Unpredicted);
            rows[2 * i] = datum.Weight.Real > 0 ? residual.Real : null;
            rows[2 * i + 1] = datum.Weight.Imaginary > 0 ? residual.Imaginary : null;
        }

        foreach (var row in outliers)
        {
            rows[row] = null;
        }

        return rows;
    }

    public KrylovLinearisation Linearise(double[] model, IReadOnlyList<WindowResponse> responses, double?[] residuals, bool isRobust)
    {
        var objective = new Objective(residuals.Count(residual => residual is not null), Prior.Bounds)
        {
            Roughness = Prior.Roughness,
            IsRobust = isRobust,
        };
        var here = new KrylovLinearisation(objective, model);
        var first = 0;
        foreach (var response in responses)
        {
            var own = residuals[first..(first += 2 * response.Predicted.Length)];
            foreach (var (rows, jacobian) in response.Parts())
            {
                here.Add(jacobian, own[rows]);
            }
        }

        return here;
    }

    /// <summary>The rows that a robust fit misses by far, beside the scatter of the whole line.</summary>
    public int[] Outliers(double?[] residuals)
    {
        var sizes = residuals.OfType<double>().Select(Math.Abs).ToList();
        if (sizes.Max() < Outlier.GrossMiss && sizes.RootMeanSquare() <= Target)
        {
            return [];
        }

        var limit = Outlier.Limit(sizes.Median(), Target);
        return
        [
            .. from row in Enumerable.Range(0, residuals.Length)
               where residuals[row] is not null
               group row by Data[row / 2].Station into station
               let rows = station.ToArray()
               from own in Outlier.Among(Array.ConvertAll(rows, row => residuals[row]!.Value), rows.Length, limit)
               select rows[own],
        ];
    }
}
