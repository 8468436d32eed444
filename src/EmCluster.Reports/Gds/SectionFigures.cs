using System.Numerics;
using EmCluster.Gds;
using EmCluster.Jobs.GdsCurrents;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Gds;

/// <summary>The data, the fit and the currents of one profile at one period.</summary>
internal sealed class SectionFigures(SetResult result, DataKind kind)
{
    private static readonly OxyColor[] Glow =
        [.. OxyPalette.Interpolate(63, [.. "#FFFFFF #FDE3A7 #F59E42 #D6452D #7A1038".Split(' ').Select(OxyColor.Parse)]).Colors];

    private readonly MagneticProfile profile = result.Inverted;
    private readonly CurrentImage image = result.Image;

    /// <summary>The cells of a region, in km, with a value for each.</summary>
    public static IEnumerable<Cell> CellsOf(CurrentRegion region, Func<int, double> value) => Cell.Grid(
        [.. Enumerable.Range(0, region.Columns + 1).Select(i => (region.FromX + i * region.CellWidth) / 1000)],
        [.. Enumerable.Range(0, region.Rows + 1).Select(j => (region.Top + j * region.CellHeight) / 1000)],
        (i, j) => value(j * region.Columns + i));

    /// <summary>Depth, with room above the ground for the stations and their names.</summary>
    public static Scale Depth(CurrentRegion region, double headroom) =>
        Scale.Down("Depth (km)") with { Least = -headroom * region.Bottom / 1000, Most = region.Bottom / 1000 };

    public static Plot WithStations(Plot plot, MagneticProfile profile) => plot.Level(null, 0, Pen.Grey with { Width = 1 })
        .Line("Stations", profile.Stations.Select(station => (station.X / 1000, 0.0)), Pen.Ink.Marks(MarkerType.Triangle, 4));

    public Plot?[] Fits()
    {
        var unit = kind == DataKind.Fields ? "nT" : "per nT";
        return
        [
            Fit($"Bx ({unit})", station => station.Bx, field => field.Bx),
            Fit(kind == DataKind.Tippers ? "Tipper along x" : $"Bz ({unit})", station => station.Bz, field => field.Bz),
        ];
    }

    public Plot Section()
    {
        var (region, isNamed) = (image.Region, profile.Stations[0].Name is not null);
        var doubt = image.Status == ImageStatus.Unfitted ? "This model does not fit the data, and is not to be believed. " : "";
        var plot = new Plot(
            $"{doubt}The amplitude of the current density along the strike. Bars are two standard deviations of each line's place.",
            Along(),
            Depth(region, isNamed ? 0.1 : 0.04))
        {
            Height = 380,
            Colours = new(new(kind == DataKind.Fields ? "|J| (µA/m²)" : "|J| (µA/m² per nT)") { Least = 0 }, Glow),
        };
        WithStations(plot.Cells(CellsOf(region, cell => 1e6 * image.Currents[cell].Magnitude / region.CellArea)), profile);
        foreach (var station in isNamed ? Labelled() : [])
        {
            plot.Label(station.Name ?? "", station.X / 1000, 0);
        }

        foreach (var line in image.Lines)
        {
            var (x, z, across, down) = (line.X / 1000, line.Z / 1000, line.XError / 500, line.ZError / 500);
            plot.Line(null, [(x - across, z), (x + across, z)], Pen.Of(0)).Line(null, [(x, z - down), (x, z + down)], Pen.Of(0));
        }

        return plot
            .Line("Peaks", image.Peaks.Select(peak => (peak.X / 1000, peak.Z / 1000)), Pen.Ink.Marks(MarkerType.Cross, 5))
            .Line("Line currents", image.Lines.Select(line => (line.X / 1000, line.Z / 1000)), Pen.Of(0).Marks());
    }

    /// <summary>As many stations as there is room to name, those nearest to a line current first.</summary>
    private List<ProfileStation> Labelled()
    {
        // A letter takes about 1/110 of the figure's width.
        var room = (profile.Stations.Max(station => station.Name?.Length ?? 0) + 0.5) * (image.Region.ToX - image.Region.FromX) / 110;
        List<ProfileStation> chosen = [];
        double Nearness(ProfileStation at) => image.Lines.Select(line => double.Hypot(line.X - at.X, line.Z)).DefaultIfEmpty().Min();
        foreach (var station in profile.Stations.OrderBy(Nearness))
        {
            if (chosen.TrueForAll(other => Math.Abs(other.X - station.X) > room))
            {
                chosen.Add(station);
            }
        }

        return chosen;
    }

    private Scale Along() => new("x (km)") { Least = image.Region.FromX / 1000, Most = image.Region.ToX / 1000 };

    private Plot? Fit(string title, Func<ProfileStation, Measured?> datum, Func<ProfileField, Complex> model)
    {
        var points = profile.Stations
            .Zip(image.Predicted, (station, field) => (X: station.X / 1000, Datum: datum(station)!, Model: model(field)))
            .Where(point => point.Datum is not null).ToList();
        if (points.Count == 0)
        {
            return null;
        }

        // Alone, the figure is as wide as the section under it, and shares its axis; a colour scale gives it the same margins.
        var isAlone = profile.Stations.All(station => station.Bx is null) || profile.Stations.All(station => station.Bz is null);
        var inner = result.Internal.Length > 0 ? "The internal part of the data" : "The data";
        var plot = new Plot(
            $"{inner}, with their errors, and the field of the section's currents.", isAlone ? Along() : new("x (km)"), new(title))
        {
            Height = 250,
            Colours = isAlone ? ColourScale.Categories() : null,
        };
        foreach (var part in Part.Both.Take(points.Exists(point => point.Datum.Value.Imaginary != 0) ? 2 : 1))
        {
            part.Draw(plot, points.Select(point => (point.X, point.Datum.Value, point.Datum.Error)))
                .Line(null, points.Select(point => (point.X, part.Of(point.Model))), part.Pen);
        }

        return plot.Line("Real, before separation", result.Internal.Length == 0 ? [] :
            result.Set.Profile.Stations.Select(station => (station.X / 1000, datum(station)?.Value.Real ?? double.NaN)), Pen.Grey.Dashed());
    }
}
