using System.Numerics;
using System.Text.Json.Nodes;
using EmCluster.Inversion;
using EmCluster.Inversion.Forward;
using EmCluster.Inversion.Interfaces;
using EmCluster.Jobs.Invert.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>What lateral structure does to a transmitter's datum: changes of ln ρa, or ln amplitude, and of phase in radians.</summary>
/// <param name="Station">The station's place in the survey.</param>
/// <param name="Observation">The datum.</param>
/// <param name="Beyond">The model's prediction less that with no structure beyond the ends of the line.</param>
/// <param name="Lateral">The model's prediction less that of the flat layers under the station.</param>
internal sealed record Overprint(int Station, Observation Observation, Complex Beyond, Complex Lateral);

/// <summary>What an inversion for interfaces found.</summary>
/// <param name="Model">The model.</param>
/// <param name="Stations">The layers under each station, and its fit.</param>
/// <param name="Stitchings">The flat-layer inversions, first that of all data.</param>
/// <param name="Overprints">One for each datum of a transmitter.</param>
/// <param name="Iterations">How many models were tried.</param>
/// <param name="Notes">What was passed over or assumed.</param>
internal sealed record InterfaceOutcome(
    InterfaceModel Model, IReadOnlyList<InvertedStation> Stations, IReadOnlyList<Stitching> Stitchings,
    IReadOnlyList<Overprint> Overprints, int Iterations, IReadOnlyList<string> Notes) : JobOutcome, IInvertedStations
{
    public ProfileSurvey Survey => Model.Problem.Survey;

    /// <summary>The rms of all stations' own flat models together.</summary>
    public double FlatRms => Pooled(Stitchings[0]);

    /// <summary>The places at which interfaces are tabulated: the stations, the boreholes, the nodes and half way between those.</summary>
    public IEnumerable<double> Places => Model.Problem.Space.Grid.Nodes.Zip(Model.Problem.Space.Grid.Nodes.Skip(1))
        .SelectMany(pair => new[] { pair.First, (pair.First + pair.Second) / 2, pair.Second })
        .Concat(Survey.Places.Where(double.IsFinite)).Concat(Model.Problem.Options.Boreholes.Select(hole => hole.X))
        .Select(x => Math.Round(x, 2) + 0).Distinct().Order();

    /// <summary><paramref name="level"/> has the predictions with no structure beyond the line, if there are transmitters.</summary>
    public static InterfaceOutcome Of(InterfaceModel model, PreparedData data, Stitching[] stitchings, Complex[][]? level, int iterations)
    {
        List<InvertedStation> stations = [.. data.Soundings.Select((own, i) => new InvertedStation(own, model.Under(i, iterations)))];
        var overprints = stations.Index().Where(entry => entry.Item.HasSource)
            .SelectMany(entry => OverprintsAt(entry.Index, entry.Item, level![entry.Index]));
        List<string> flags =
            [.. InvertOutcome.Failures(stations.Select(station => (station.Station, station.Result.Cause))), .. Unresolved(model)];
        return new(model, stations, stitchings, [.. overprints], iterations, data.Notes)
        {
            Warnings = [.. data.Warnings, .. flags, .. Doubts(model, stations, iterations)],
            Flagged = flags.Count > 0,
            Summary = Summarise(model, data, stitchings[0], iterations),
        };
    }

    private static double Pooled(Stitching stitching)
    {
        var results = stitching.Stations.Select(entry => entry.Result).Where(result => result.Status != FitStatus.Failed).ToList();
        return Math.Sqrt(results.Sum(result => result.DataUsed * result.Rms * result.Rms) / results.Sum(result => result.DataUsed));
    }

    private static IEnumerable<Overprint> OverprintsAt(int number, InvertedStation station, Complex[] level)
    {
        var (observations, predicted) = (station.Sounding.Observations, station.Result.Predicted);
        var flat = new StationData(observations, WavenumberGrid.Ladder[1], staticShift: station.Result.Estimate.Model.Shifts.Length > 0)
            .Predict(station.Result.Estimate.Model);
        Complex Change(int i, Complex[] reference) => observations[i].Ratio is null
            ? Complex.Log(predicted[i] / reference[i])
            : observations[i].Difference(predicted[i], reference[i]);
        return Enumerable.Range(0, observations.Count).Where(i => observations[i].Reading is not null)
            .Select(i => new Overprint(number, observations[i], Change(i, level), Change(i, flat)));
    }

    /// <summary>A sentence for each source of which some data could not be computed well enough.</summary>
    private static IEnumerable<string> Unresolved(InterfaceModel model)
    {
        var limit = InterfaceSearch.NumericalShare * Math.Max(model.Problem.Target, model.RmsWithOutliers);
        var missed =
            from station in model.Problem.Survey.Soundings.Zip(model.NumericalErrors)
            from datum in station.First.Observations.Zip(station.Second)
            where !(datum.Second <= limit)
            group (station.First.Station, datum.First.Frequency, Error: datum.Second) by datum.First.Reading?.Source.Name;
        return missed.Take(20).Select(own =>
            $"The forward solver cannot resolve {own.Count()} values of {(own.Key is null ? "the natural field" : $"source {own.Key}")}, "
            + $"from {own.Min(entry => entry.Frequency):g5} to {own.Max(entry => entry.Frequency):g5} Hz at "
            + $"{Station.List([.. own.Select(entry => entry.Station).Distinct()])}: their numerical error is up to "
            + $"{own.Max(entry => entry.Error):g2} times their own. Leave them out with frequencyRange, or raise errorFloor.");
    }

    private static IEnumerable<string> Doubts(InterfaceModel model, List<InvertedStation> stations, int iterations)
    {
        if (!model.IsFitted)
        {
            yield return $"The best model found has an rms of {model.Rms:g3}, and misses the target of {model.Problem.Target:g4}. "
                + "The errors may be too small, the layers too few or not uniform, or a source elsewhere. The error bars are widened to "
                + "match, but cannot allow for a wrong kind of model.";
        }

        if (iterations >= InterfaceSearch.MostIterations)
        {
            yield return $"The search was stopped after {iterations} iterations. To go on, give earth.json as the job's earth.";
        }

        if (stations.Sum(station => station.Result.Outliers.Length) is > 0 and var outliers)
        {
            yield return $"The robust fit gave next to no weight to {outliers} of the numbers; fit.csv has the rms without and with them.";
        }

        foreach (var hole in model.Problem.Options.Boreholes)
        {
            if (model.Depth(hole.Interface, hole.X).Value is var depth && Math.Abs(depth - hole.Depth) > 3 * hole.Error)
            {
                yield return $"The data contradict the borehole at x = {hole.X:g8}: "
                    + $"interface {hole.Interface} is at {depth:g4} m, not {hole.Depth:g4} m.";
            }
        }
    }

    private static JsonObject Summarise(InterfaceModel model, PreparedData data, Stitching stitching, int iterations)
    {
        static double? Finite(double value) => double.IsFinite(value) ? value : null;
        var layers = Enumerable.Range(0, model.Problem.Space.Layers).Select(model.Resistivity)
            .Select(layer => new JsonObject { ["resistivity"] = layer.Value, ["logError"] = Finite(layer.LogError) });
        return new()
        {
            ["model"] = "interface",
            ["status"] = model.IsFitted ? "fitted" : "stalled",
            ["rms"] = Finite(model.Rms),
            ["rmsWithOutliers"] = Finite(model.RmsWithOutliers),
            ["flatLayerRms"] = Finite(Pooled(stitching)),
            ["iterations"] = iterations,
            ["worstNumericalErrorShare"] = Finite(model.NumericalErrors.SelectMany(own => own).Max()),
            ["layers"] = new JsonArray([.. layers]),
            ["strike"] = model.Problem.Survey.Strike,
            ["datumElevation"] = model.Problem.Survey.Ground.Datum,
            ["utmZone"] = data.Zone?.ToString(),
            ["notes"] = new JsonArray([.. data.Notes.Select(note => JsonValue.Create(note))]),
        };
    }
}
