using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Jobs.GdsTransfer;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using MathNet.Numerics.Statistics;
using OxyPlot;
using static EmCluster.Reports.Pages.Numbers;

namespace EmCluster.Reports.Gds;

/// <summary>The report on a <c>gds-transfer</c> job.</summary>
internal sealed class TransferReport : JobReport<TransferOutcome>
{
    private const int MostDrawn = 12;

    protected override void Compose(Page page, TransferOutcome outcome)
    {
        var estimated = outcome.Stations.Where(station => station.Functions.Count > 0).ToList();
        var vertical = estimated.SelectMany(station => station.Functions).Select(function => function.Elements[^1]).ToList();
        double[] periods = [.. estimated.SelectMany(station => station.Functions).Select(function => function.Period).Distinct().Order()];
        page.Verdict = periods.Length == 0 ? "No transfer function could be estimated."
            : $"{(outcome.Normal == NormalField.None ? "Tippers" : "Induction tensors")} of {Count(estimated.Count, "station")} "
                + $"from {Short(periods[0])} to {Short(periods[^1])} s{Against(outcome)}.";
        page.KeyFigures(
            ("Stations", $"{outcome.Stations.Count:n0}"),
            ("Periods", $"{periods.Length}"),
            ("Median error of z", Short(vertical.Select(element => element.Error).Median(), 2)),
            ("Median coherence of z", Short(vertical.Select(element => element.Coherence).Median(), 2)),
            ("Spikes removed", $"{outcome.Stations.Sum(station => station.Overview.Spikes):n0}"));

        page.Section("Magnetograms").Figures(Magnetograms(outcome, 0), Magnetograms(outcome, 1), Magnetograms(outcome, 2)).Table(
            "The records.",
            ["Station", "From (UTC)", "To (UTC)", "Interval (s)", "Samples", "Missing", "Spikes"],
            outcome.Stations.Select(Row));
        if (periods.Length > 0)
        {
            page.Section("Induction arrows");
            ArrowMaps.Of(outcome, periods).Chunk(2).ToList().ForEach(pair => page.Figures(pair));
            page.Section("Transfer functions").Paragraph(
                "Each is an output's ratio to an input, with one standard deviation."
                + (estimated.Count > MostDrawn ? $" The first {MostDrawn} stations are drawn; transfer.csv has all." : ""));
            estimated.Take(MostDrawn).ToList().ForEach(station => ComposeStation(page, station));
            ComposePolarization(page, outcome, estimated);
        }
    }

    private static string Against(TransferOutcome outcome) => outcome.Normal switch
    {
        NormalField.Reference => $", against station {outcome.Stations[0].Station.Name}",
        NormalField.Array => ", against a smooth fit across the array",
        _ => "",
    };

    private static string[] Row(StationResult result) =>
    [
        result.Station.Name,
        .. result.Overview.Samples == 0 ? ["–", "–"] : new[] { Timestamp.Text(result.Overview.Start), Timestamp.Text(result.Overview.End) },
        Short(result.Interval), $"{result.Overview.Samples:n0}", PerCent(Math.Round(result.Missing, 5)), $"{result.Overview.Spikes:n0}",
    ];

    /// <summary>One component at each station, stacked as in a magnetogram.</summary>
    private static Plot? Magnetograms(TransferOutcome outcome, int component)
    {
        var records = outcome.Stations.Where(station => station.Overview.Samples > 0).Take(MostDrawn).ToList();
        if (records.Count == 0)
        {
            return null;
        }

        var (start, end) = (records.Min(record => record.Overview.Start), records.Max(record => record.Overview.End));
        var (unit, seconds) = end - start > 3 * 86_400 ? ("Days", 86_400.0) : ("Hours", 3600);
        var ranges = records.ConvertAll(record =>
            (Low: record.Overview.Stretches.Min(s => s.Least[component]), High: record.Overview.Stretches.Max(s => s.Most[component])));
        var (spacing, name) = (1.25 * ranges.Max(range => range.High - range.Low), $"B{"xyz"[component]}");
        var plot = new Plot(
            $"{name} at each station, about an arbitrary level, without spikes.",
            new($"{unit} from {Timestamp.Text(start)[..^3]} UTC"),
            new($"{name} (nT)") { Most = spacing > 0 ? records.Count * spacing : null })
        {
            Height = 200 + 40 * records.Count,
        };
        foreach (var (k, record) in records.Index())
        {
            var level = (records.Count - 1 - k) * spacing - ranges[k].Low;
            var trace = Trace(record, component).Select(point => ((point.Time - start) / seconds, point.Value + level));
            plot.Line(null, trace, Pen.Of(k) with { Width = 0.9 })
                .Label(record.Station.Name, (end - start) / seconds / 8, ranges[k].High + level + spacing / 10, centred: true);
        }

        return plot;
    }

    /// <summary>The least and the greatest of each stretch, with a break at each gap.</summary>
    private static IEnumerable<(double Time, double Value)> Trace(StationResult record, int component)
    {
        var last = record.Overview.Start;
        foreach (var (least, most) in record.Overview.Stretches)
        {
            if (least.Time - last > record.Overview.Width + record.Interval)
            {
                yield return (double.NaN, double.NaN);
            }

            last = most.Time;
            yield return (least.Time, least[component]);
            yield return (last, most[component]);
        }
    }

    private static void ComposeStation(Page page, StationResult station)
    {
        var series = station.Functions.OrderBy(function => function.Period)
            .SelectMany(function => function.Elements.Select(element => (function.Period, Element: element))).ToList();
        var coherence = new Plot(
            "The share of each output's power that is explained.", Scale.Log("Period (s)"), new("Coherence") { Least = 0, Most = 1.03 })
        {
            Height = 220,
        };
        foreach (var output in series.Where(point => point.Element.Input == 0).GroupBy(point => point.Element.Output))
        {
            var pen = (output.Key == 2 ? Pen.Ink : Pen.Of(2 + output.Key)) with { Mark = MarkerType.Circle };
            coherence.Line($"{"xyz"[output.Key]}", output.Select(point => (point.Period, point.Element.Coherence)), pen);
        }

        Plot? Ratio(int output, int input)
        {
            var own = series.Where(point => point.Element.Output == output && point.Element.Input == input).ToList();
            var plot = new Plot(
                $"{"xyz"[output]} over {"xyz"[input]} at {station.Station.Name}.",
                Scale.Log("Period (s)"),
                new($"B{"xyz"[output]} / B{"xyz"[input]}") { LeastSpan = 0.2 })
            {
                Height = 220,
            };
            Array.ForEach(
                Part.Both, part => part.Draw(plot, own.Select(point => (point.Period, point.Element.Value, point.Element.Error))));
            return plot.Level(null, 0, Pen.Grey with { Width = 1 });
        }

        page.Subsection(station.Station.Name).Figures(Ratio(2, 0), Ratio(2, 1), coherence).Figures(Ratio(0, 0), Ratio(1, 1), Ratio(0, 1));
    }

    private static void ComposePolarization(Page page, TransferOutcome outcome, List<StationResult> stations)
    {
        var field = outcome.Normal == NormalField.None ? "whole" : "anomalous";
        var degree = new Plot(
            $"Degree of polarization of the {field} field: near 1 over a line current, and under 0.15 for noise.",
            Scale.Log("Period (s)"),
            new("Degree") { Least = 0, Most = 1.03 });
        var dip = new Plot(
            "Dip of the ellipse's major axis, whichever way it points.", Scale.Log("Period (s)"), new("Dip (°)") { Least = 0, Most = 90 });
        foreach (var (k, station) in stations.Take(6).Index())
        {
            var (functions, pen) = (station.Functions.OrderBy(function => function.Period), Pen.Of(k) with { Mark = MarkerType.Circle });
            degree.Line(station.Station.Name, functions.Select(f => (f.Period, f.Polarization?.Degree ?? double.NaN)), pen);
            dip.Line(station.Station.Name, functions.Select(f => (f.Period, Math.Abs(f.Polarization?.MajorAxis.Dip ?? double.NaN))), pen);
        }

        if (!degree.IsEmpty)
        {
            page.Section("Polarization").Figures(degree, dip);
        }

        if (outcome.Array.Count > 0)
        {
            page.Table(
                "The direction of a line current that would explain the stations' ellipses, and the source's scale length.",
                ["Period (s)", "Strike (°)", "Dip (°)", "Scale length (km)"],
                outcome.Array.Select(row => new[]
                {
                    Short(row.Period), Short(row.Current?.Azimuth ?? double.NaN), Short(Math.Round(row.Current?.Dip ?? double.NaN, 1)),
                    Short(row.ScaleLength / 1000),
                }));
        }
    }
}
