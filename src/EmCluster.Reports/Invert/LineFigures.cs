using EmCluster.Inversion;
using EmCluster.Jobs.Invert;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Invert;

/// <summary>The sections and pseudosections of one line.</summary>
internal sealed class LineFigures
{
    // A section has about this many pixels across.
    private const int MostColumns = 600;

    private static readonly OxyColor Veil = OxyColor.FromAColor(190, OxyColors.White);

    private readonly List<Column> columns;
    private readonly Scale along;
    private readonly bool hasElevations;
    private readonly double length;

    public LineFigures(Profile profile, IReadOnlyList<InvertedStation> stations)
    {
        var stops = InvertReport.Sample(profile.Stops, MostColumns);
        var (unit, name) = profile.Azimuth is not null && stops[^1].Distance > 3e4 ? (1e3, "km") : (1, "m");
        length = profile.Azimuth is null ? double.PositiveInfinity : stops[^1].Distance;
        var edges = Cell.Edges([.. stops.Select(stop => stop.Distance / unit)]);
        columns = [.. stops.Select((stop, i) => new Column(stations[stop.Station], edges[i], stop.Distance / unit, edges[i + 1]))];
        along = new(profile.Azimuth is { } azimuth ? $"Distance towards {azimuth:0}° ({name})" : "Station")
        { Least = edges[0], Most = edges[^1] };
        hasElevations = columns.TrueForAll(column => column.Station.Station.Z is not null)
            && columns.Exists(column => column.Station.Station.Z != 0);
    }

    private IEnumerable<Column> Modelled => columns.Where(column => column.Station.HasModel);

    public void Add(Page page, ColourScale colours, double target)
    {
        if (!Modelled.Any())
        {
            return;
        }

        var depth = 1.2 * Math.Max(1, InvertReport.Quantile(Modelled.Select(column => column.Seen), 0.8));
        var top = InvertReport.Quantile(Modelled.Select(column => column.Station.Result.Earth.Thicknesses.FirstOrDefault(depth)), 0.5);
        page.Figures(Section(colours, Math.Min(depth, Math.Max(0.6 * length, 20 * top))))
            .Figures(depth > 60 * top ? LogSection(colours, top / 1.5, 1.5 * depth) : null).Figures(Misfit(target));
        var points = columns.ConvertAll(column => CurvePoint.Of(column.Station));
        foreach (var curve in points.SelectMany(own => own).CountBy(point => point.Curve).OrderByDescending(count => count.Value).Take(2))
        {
            var own = points.ConvertAll(all => all.FindAll(point => point.Curve == curve.Key));
            var first = own.First(some => some.Count > 0)[0];
            var sizes = first.IsField ? ColourScale.Sequential(Scale.Log(first.SizeTitle)) : ColourScale.Resistivity(first.SizeTitle);
            var (size, phase) = ($"{(first.IsField ? "amplitude" : "apparent resistivity")}, {curve.Key}", $"phase, {curve.Key}");
            page.Figures(Pseudosections(size, own, point => point.Size, sizes))
                .Figures(Pseudosections(phase, own, point => point.Phase, ColourScale.Sequential(new("Phase (°)") { LeastSpan = 5 })))
                .Figures(Residuals(size, own, point => point.SizeResidual), Residuals(phase, own, point => point.PhaseResidual));
        }
    }

    /// <summary>Predictions set the colours where there are any, since noise would stretch them.</summary>
    private static double Typical(Drawn value) => double.IsNaN(value.Predicted) ? value.Observed : value.Predicted;

    private Plot Section(ColourScale colours, double depth)
    {
        var (unit, name) = depth > 1e4 ? (1e3, "km") : (1, "m");
        double Level(Column column, double below) => (hasElevations ? -column.Station.Station.Z!.Value - below : below) / unit;
        var (highest, floor) = hasElevations
            ? (columns.Max(column => Level(column, 0)), columns.Average(column => Level(column, 0)) - depth / unit)
            : (0, depth / unit);
        floor = hasElevations ? Math.Min(floor, columns.Min(column => Level(column, depth / 2))) : floor;
        var sky = highest + 0.09 * (highest - floor);
        var plot = new Plot(
            "Resistivity under the line, faded below the depth of investigation.",
            along,
            new(hasElevations ? $"Elevation ({name})" : $"Depth ({name})")
            { IsReversed = !hasElevations, Least = Math.Min(sky, floor), Most = Math.Max(sky, floor) })
        { Colours = colours, Height = 440 };
        Fill(plot, (column, below) => Math.Clamp(Level(column, below), Math.Min(sky, floor), Math.Max(sky, floor)));
        foreach (var column in Labelled())
        {
            plot.Label(column.Station.Station.Name, column.At, Level(column, 0));
        }

        var ground = Pen.Ink with { Width = 1, Mark = columns.Count > 150 ? default : MarkerType.Triangle, Size = 2.5 };
        return plot.Line(null, columns.Select(column => (column.At, Level(column, 0))), ground);
    }

    /// <summary>The stations whose names have room, at some 120 letters to the line.</summary>
    private IEnumerable<Column> Labelled()
    {
        var (free, letter) = (columns[0].From, (columns[^1].To - columns[0].From) / 120);
        foreach (var column in columns)
        {
            var half = letter * column.Station.Station.Name.Length / 2;
            if (column.At - half >= free && column.At + half <= columns[^1].To)
            {
                free = column.At + half + 3 * letter;
                yield return column;
            }
        }
    }

    private Plot LogSection(ColourScale colours, double top, double bottom)
    {
        var depths = Scale.Log("Depth (m)") with { IsReversed = true, Least = top, Most = bottom };
        var plot = new Plot("The same to its full depth, on a logarithmic scale.", along, depths) { Colours = colours };
        Fill(plot, (_, below) => Math.Clamp(below, top, bottom));
        return plot;
    }

    /// <summary>Draws the layers, and veils what lies below the depth of investigation.</summary>
    private void Fill(Plot plot, Func<Column, double, double> level)
    {
        foreach (var column in Modelled)
        {
            var earth = column.Station.Result.Earth;
            double[] edges = [.. earth.Tops().Append(double.PositiveInfinity).Select(depth => level(column, depth))];
            plot.Cells(Cell.Grid([column.From, column.To], edges, (_, j) => earth.Resistivities[j]));
        }

        (double, double)[] limit =
            [.. columns.SelectMany(column => new[] { (column.From, level(column, column.Seen)), (column.To, level(column, column.Seen)) })];
        var floor = level(columns[0], double.PositiveInfinity);
        plot.Area(null, [.. limit, (columns[^1].To, floor), (columns[0].From, floor)], Veil);
    }

    private Plot Misfit(double target)
    {
        var rms = Scale.Log("rms") with { LeastSpan = 0.6 };
        var withOutliers = Modelled.Where(column => column.Station.Result.Outliers.Length > 0);
        return new Plot("Each station's misfit.", along, rms) { Height = 180, Colours = ColourScale.Sequential(rms) }
            .Level("target", target, Pen.Grey.Dashed())
            .Dots(Modelled.Select(column => (column.At, column.Station.Result.Rms, column.Station.Result.Rms)), columns.Count > 150 ? 2 : 4)
            .Line(
                "with outliers",
                withOutliers.Select(column => (column.At, column.Station.Result.RmsWithOutliers)),
                Pen.Grey.Marks(MarkerType.Cross, 2.5));
    }

    private Plot[] Pseudosections(string what, List<List<CurvePoint>> curves, Func<CurvePoint, Drawn> pick, ColourScale colours)
    {
        colours = InvertReport.Spanning(colours, curves.SelectMany(curve => curve).Select(pick).Select(Typical));
        var blank = curves.Exists(curve => curve.Exists(point => double.IsNaN(pick(point).Predicted)));
        return
        [
            Pseudosection($"Observed {what}.", curves, point => pick(point).Observed, colours),
            Pseudosection(
                $"Predicted {what}.{(blank ? " Blank where nothing was modelled." : "")}", curves, point => pick(point).Predicted, colours),
        ];
    }

    private Plot Residuals(string what, List<List<CurvePoint>> curves, Func<CurvePoint, double> residual) => Pseudosection(
        $"Observed less predicted {what}. A patch of one colour is something that the models miss.",
        curves,
        residual,
        ColourScale.Diverging(new("Residual / error") { Least = -3, Most = 3 }));

    /// <summary>All of one curve's pseudosections have the same frequencies, whichever cells are blank.</summary>
    private Plot Pseudosection(string caption, List<List<CurvePoint>> curves, Func<CurvePoint, double> value, ColourScale colours)
    {
        List<Cell> cells = [];
        foreach (var (column, curve) in columns.Zip(curves).Where(pair => pair.Second.Count > 0))
        {
            var points = curve.DistinctBy(point => point.Frequency).ToList();
            var edges = Cell.Edges(points.ConvertAll(point => point.Frequency), log: true);
            cells.AddRange(Cell.Grid([column.From, column.To], edges, (_, j) => value(points[j])));
        }

        var frequencies = Scale.Log("Frequency (Hz)").Fitted(cells.SelectMany(cell => new[] { cell.Y0, cell.Y1 }), margin: 0);
        return new Plot(caption, along, frequencies) { Colours = colours, Height = 280 }.Cells(cells);
    }

    /// <summary>A station, and the stretch of the line that it stands for.</summary>
    private sealed record Column(InvertedStation Station, double From, double At, double To)
    {
        public double Seen => Station.HasModel ? Station.Result.DepthOfInvestigation : 0;
    }
}
