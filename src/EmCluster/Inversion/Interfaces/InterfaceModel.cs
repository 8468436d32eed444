using System.Numerics;
using EmCluster.Earth;
using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Forward;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Interfaces;

/// <summary>The model that a search ended on, with its errors and its fit to each station.</summary>
internal sealed class InterfaceModel
{
    private readonly Visit answer;
    private readonly double[][] covariance;
    private readonly Complex[][] predicted;
    private readonly double outlierLimit;

    public InterfaceModel(InterfaceProblem problem, Visit answer, GroupResponse[] responses)
    {
        Problem = problem;
        this.answer = answer;
        covariance = problem.Covariance(answer.Model, responses);
        predicted = Predictions(responses);
        NumericalErrors = ByStation((group, i) => responses[group].Errors[i]);
        var misses = Enumerable.Range(0, predicted.Length).SelectMany(station => Residuals(station, predicted[station]))
            .Select(entry => Math.Abs(entry.Residual)).ToList();
        outlierLimit = problem.Options.Layers.Robust ? Outlier.Limit(misses.Median(), problem.Target) : double.PositiveInfinity;
        var used = misses.FindAll(miss => !(miss > outlierLimit));
        (Rms, RmsWithOutliers, DataUsed) = (used.RootMeanSquare(), misses.RootMeanSquare(), used.Count);
    }

    public InterfaceProblem Problem { get; }

    public EarthModel Earth => Space.Earth(answer.Model);

    public double Rms { get; }

    public double RmsWithOutliers { get; }

    public int DataUsed { get; }

    public bool IsFitted => Reaches(Rms, DataUsed, deviations: 2);

    /// <summary>For each station's observations, the converged solver's error estimate over the datum's error.</summary>
    public double[][] NumericalErrors { get; }

    private InterfaceSpace Space => Problem.Space;

    /// <summary>An interface's depth below the local ground, and its standard deviation.</summary>
    public (double Value, double Error) Depth(int number, double x)
    {
        var slopes = Space.DepthSlopes(answer.Model, number, x);
        return (Space.Depth(answer.Model, number, x), Math.Sqrt(Covariance(slopes, slopes)));
    }

    /// <summary>A layer's resistivity, and the standard deviation of its logarithm; layers count from 0.</summary>
    public (double Value, double LogError) Resistivity(int layer) => (Math.Exp(answer.Model[layer]), Math.Sqrt(covariance[layer][layer]));

    /// <summary>Each station's predictions in some responses, with this model's static shifts.</summary>
    public Complex[][] Predictions(GroupResponse[] responses) => ByStation((group, i) =>
        responses[group].Predicted[i] + (Space.ShiftOf(Problem.Survey.Groups[group].Data[i]) is { } shift ? answer.Model[shift] : 0));

    /// <summary>The layers under a station, and how the whole model fits its data.</summary>
    public StationResult Under(int station, int iterations)
    {
        if (Problem.Survey.Soundings[station].Fault is { } fault)
        {
            return StationResult.Failure(fault);
        }

        var residuals = Residuals(station, predicted[station]).ToList();
        var used = residuals.FindAll(entry => !(Math.Abs(entry.Residual) > outlierLimit));
        var rms = used.Select(entry => entry.Residual).RootMeanSquare();
        var (column, observations) = (Column(station, iterations), Problem.Survey.Soundings[station].Observations);
        var tops = DepthRange.Of(observations, column.Model.Earth.Resistivities[0]).Tops();
        return new(Reaches(rms, used.Count, deviations: 3) ? FitStatus.Fitted : FitStatus.Stalled, column)
        {
            DepthOfInvestigation = Investigation.Depth(new(observations, WavenumberGrid.Ladder[1], false), column.Model.Earth, rms, tops),
            Predicted = predicted[station],
            Outliers = [.. residuals.Except(used).Select(entry => entry.Row)],
            DataUsed = used.Count,
            Rms = rms,
            RmsWithOutliers = residuals.Select(entry => entry.Residual).RootMeanSquare(),
        };
    }

    /// <summary>The rms of pure noise scatters by 1/√(2n), and one model for all stations cannot follow each one's.</summary>
    private bool Reaches(double rms, int count, double deviations) => rms <= Problem.Target * (1 + deviations / Math.Sqrt(2 * count));

    private Estimate Column(int station, int iterations)
    {
        var x = Problem.Survey.Places[station];
        (int, double)[][] slopes =
        [
            .. Enumerable.Range(0, Space.Layers).Select(layer => new[] { (layer, 1.0) }),
            .. Enumerable.Range(0, Space.Layers - 1).Select(layer => Space.ThicknessSlopes(layer, x)),
        ];
        var errors = Array.ConvertAll(slopes, own => Math.Sqrt(Covariance(own, own)));
        return new(new(Space.Column(answer.Model, x), answer.Model[Space.ShiftsOf(station)]), iterations)
        {
            Errors = errors,
            Correlations =
            [
                .. from first in slopes.Zip(errors)
                   from second in slopes.Zip(errors)
                   select Covariance(first.First, second.First) / (first.Second * second.Second),
            ],
        };
    }

    private double Covariance((int Parameter, double Slope)[] first, (int Parameter, double Slope)[] second) =>
        first.Sum(a => second.Sum(b => a.Slope * b.Slope * covariance[a.Parameter][b.Parameter]));

    /// <summary>The residuals of what was measured; observation i has the rows 2i and 2i + 1.</summary>
    private IEnumerable<(int Row, double Residual)> Residuals(int station, Complex[] values) =>
        from entry in Problem.Survey.Soundings[station].Observations.Index()
        let residual = entry.Item.Residual(values[entry.Index])
        from part in Enumerable.Range(0, 2)
        where (part == 0 ? entry.Item.Weight.Real : entry.Item.Weight.Imaginary) > 0
        select (2 * entry.Index + part, part == 0 ? residual.Real : residual.Imaginary);

    private T[][] ByStation<T>(Func<int, int, T> ofGroupAndDatum)
    {
        T[][] values = [.. Problem.Survey.Soundings.Select(sounding => new T[sounding.Observations.Count])];
        foreach (var (number, group) in Problem.Survey.Groups.Index())
        {
            foreach (var (i, datum) in group.Data.Index())
            {
                values[datum.Station][datum.Index] = ofGroupAndDatum(number, i);
            }
        }

        return values;
    }
}
