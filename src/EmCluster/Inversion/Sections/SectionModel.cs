using EmCluster.Earth;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Sections;

/// <summary>The section that a search ended on, with its sensitivities and its converged fit to each station.</summary>
internal sealed class SectionModel
{
    private readonly Prediction prediction;
    private readonly double?[] all;
    private readonly double?[] used;
    private readonly ILookup<int, int> dataOfStations;

    public SectionModel(SectionProblem problem, SectionSearch search, Prediction prediction, IEnumerable<WindowResponse> responses)
    {
        this.prediction = prediction;
        Problem = problem;
        Search = search;
        all = problem.Residuals(prediction.Values, []);
        used = problem.Residuals(prediction.Values, search.Outliers!);
        dataOfStations = Enumerable.Range(0, problem.Data.Length).OrderBy(i => problem.Data[i].Index)
            .ToLookup(i => problem.Data[i].Station);
        Rms = used.OfType<double>().RootMeanSquare();
        Sensitivities = SensitivitiesOf(responses);
    }

    public SectionProblem Problem { get; }

    public SectionSearch Search { get; }

    public SectionGrid Grid => Problem.Grid;

    /// <summary>ln ρ of each cell.</summary>
    public double[] Model => Search.Search.Answer.Model;

    public EarthModel Earth => Grid.Earth(Model) with { Strike = Problem.Survey.Strike };

    public int Iterations => Search.Search.Trials;

    public double Rms { get; }

    public double RmsWithOutliers => all.OfType<double>().RootMeanSquare();

    public int DataUsed => used.Count(residual => residual is not null);

    public bool IsFitted => Misfit.Reaches(Rms, Problem.Target, DataUsed, deviations: 2);

    /// <summary>For each datum, the converged solver's error estimate over the datum's error.</summary>
    public double[] NumericalErrors => prediction.Errors;

    /// <summary>
    /// For each cell, how far the data would move, as the root sum of squares in errors, if a patch around it as wide and as high as half
    /// its depth changed by a factor of e. It is divided by the rms if that is over one. Below one, the data hardly see the cell.
    /// </summary>
    public double[] Sensitivities { get; }

    /// <summary>The depth below which no cell of a column has a sensitivity of one.</summary>
    public double FeltDepth(int column)
    {
        var own = Sensitivities[Grid.IndexOf(column, 0)..Grid.IndexOf(column + 1, 0)];
        var row = Array.FindLastIndex(own, sensitivity => sensitivity >= 1);
        return row < 0 ? 0
            : row == Grid.Rows - 1 ? Grid.Tops[row]
            : double.Lerp(Grid.Depth(row), Grid.Depth(row + 1), Math.Log(own[row]) / Math.Log(own[row] / own[row + 1]));
    }

    /// <summary>The column of cells under a station, and how the whole section fits its data.</summary>
    public StationResult Under(int station)
    {
        var sounding = Problem.Survey.Soundings[station];
        if (sounding.Fault is { } fault)
        {
            return StationResult.Failure(fault);
        }

        int[] rows = [.. dataOfStations[station].SelectMany(i => new[] { 2 * i, 2 * i + 1 })];
        var residuals = rows.Select(row => used[row]).OfType<double>().ToList();
        var rms = residuals.RootMeanSquare();
        var column = Grid.ColumnAt(Problem.Survey.Places[station]);
        var layers = Grid.Column(Model, column);
        var isFitted = Misfit.Reaches(rms, Problem.Target, residuals.Count, deviations: 3);
        return new(isFitted ? FitStatus.Fitted : FitStatus.Stalled, new(new(layers, []), Iterations))
        {
            DepthOfInvestigation = Math.Min(FeltDepth(column), Investigation.SoundedDepth(sounding.Observations, layers, Rms, [])),
            Predicted = [.. dataOfStations[station].Select(i => prediction.Values[i])],
            Outliers = [.. Enumerable.Range(0, rows.Length).Where(own => used[rows[own]] is null && all[rows[own]] is not null)],
            DataUsed = residuals.Count,
            Rms = rms,
            RmsWithOutliers = rows.Select(row => all[row]).OfType<double>().RootMeanSquare(),
        };
    }

    private double[] SensitivitiesOf(IEnumerable<WindowResponse> responses)
    {
        var squares = new double[Grid.Count];
        var first = 0;
        foreach (var response in responses)
        {
            response.AddSquares(row => used[first + row] is not null, squares);
            first += 2 * response.Predicted.Length;
        }

        return Grid.Fill((column, row) =>
        {
            var side = Grid.Depth(row) / 2;
            var cells = Math.Max(side, Problem.Width) / Grid.Width(column) * Math.Max(1, side / Grid.Thickness(row));

            // An open cell's derivative is that of endless ground, which says nothing of a patch in it.
            var isOpen = column == 0 || column == Grid.Columns - 1 || row == Grid.Rows - 1;
            return isOpen ? 0 : cells * Math.Sqrt(squares[Grid.IndexOf(column, row)]) / Math.Max(1, Rms);
        });
    }
}
