using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using EmCluster.Simulations;
using OxyPlot;
using static EmCluster.Reports.Pages.Numbers;

namespace EmCluster.Reports.Simulate;

/// <summary>The earth in section and as a table.</summary>
internal static class EarthFigures
{
    private const int Columns = 240;

    /// <summary>A section across the strike or, without two-dimensional structure, along the line.</summary>
    public static Plot Section(Simulation simulation, Traverse line)
    {
        var earth = simulation.Earth;
        var (axis, title) = Direction(earth, line);
        var origin = line.Places[line.Count / 2] - line.Places[line.Count / 2].Dot(axis) * axis;
        var stations = line.Readings.Select(reading => Project(reading.Receiver.Location.On(earth))).ToList();
        var sources = line.Readings.Select(reading => reading.Source).Distinct()
            .SelectMany(MapFigures.PlacesOf).Select(place => Project(place.On(earth))).ToList();
        var (from, to) = Reach(earth, stations, sources);
        double[] across = [.. Enumerable.Range(0, Columns + 1).Select(i => double.Lerp(from, to, (double)i / Columns))];
        var interfaces = earth.Depths.Select(
            (_, n) => Outline(n, earth.Relief.Any(shape => shape.InterfaceNumber == n) ? across : [from, to])).ToList();
        var (top, bottom) = Depths(earth, interfaces, [.. stations, .. sources], to - from);

        var colours = ColourScale.Resistivity().Faded().Fitted(
            earth.Layers.Select(layer => layer.Resistivity).Concat(earth.Blocks.Select(block => block.Resistivity))
                .SelectMany(value => new[] { value / 1.5, value * 1.5 }));
        var plot = new Plot(
            "The earth in section, with the line and its source projected on it.",
            new(title) { Least = from, Most = to },
            Scale.Down("z (m)") with { Least = top, Most = bottom })
        {
            Height = MapFigures.Height,
            Colours = colours,
        };
        DrawLayers(plot, earth, interfaces);
        foreach (var block in earth.Blocks.Where(block => block.FromX < to && block.ToX > from))
        {
            var (left, right) = (Math.Max(block.FromX, from), Math.Min(block.ToX, to));
            var ground = Outline(0, [left, .. across.Where(x => earth.HasTopography && x > left && x < right), right]);
            DrawBlock(plot, block, ground, isLabelled: earth.Blocks.Length <= 4);
        }

        return plot.Line("Receivers", stations, Pen.Ink.Marks(size: 2.2) with { IsHollow = true })
            .Line(
                "Source",
                sources.Where(at => at.X >= from && at.X <= to && at.Z >= top),
                MapFigures.SourcePen.Marks(MarkerType.Diamond, sources.Count > 8 ? 2 : 4));

        (double X, double Z) Project(Point place) => (place.Dot(axis), place.Z);

        List<(double X, double Z)> Outline(int n, double[] at) =>
            [.. at.Select(x => (x, earth.InterfaceZ(n, origin.X + x * axis.X, origin.Y + x * axis.Y)))];
    }

    public static void AddLayers(Page page, EarthModel earth)
    {
        (string Title, bool IsShown, Func<Layer, string> Text)[] properties =
        [
            ("Thickness (m)", true, layer => Short(layer.Thickness, 4)),
            ("Resistivity (Ω·m)", true, layer => Short(layer.Resistivity, 4)),
            (
                "Vertical resistivity (Ω·m)",
                earth.Layers.Any(layer => layer.VerticalResistivity != layer.Resistivity),
                layer => Short(layer.VerticalResistivity, 4)),
            ("Permeability", earth.Layers.Any(layer => layer.Permeability != 1), layer => Short(layer.Permeability, 4)),
            ("Permittivity", earth.DisplacementCurrents, layer => Short(layer.Permittivity, 4)),
            ("Cole–Cole m, τ (s), c", earth.Layers.Any(layer => layer.ColeCole is not null),
                layer => layer.ColeCole is { } ip ? $"{Short(ip.Chargeability)}, {Short(ip.Tau)}, {Short(ip.Exponent)}" : "–"),
        ];
        var shown = Array.FindAll(properties, property => property.IsShown);
        page.Table(
            "The layers.",
            ["Layer", "Top (m)", .. shown.Select(property => property.Title)],
            earth.Layers.Select((layer, n) =>
                (IReadOnlyList<string>)[$"{n + 1}", Short(earth.Depths[n], 5), .. shown.Select(property => property.Text(layer))]));
    }

    private static void DrawLayers(Plot plot, EarthModel earth, List<List<(double X, double Z)>> interfaces)
    {
        var (from, to, top, bottom) = (plot.X.Least!.Value, plot.X.Most!.Value, plot.Y.Least!.Value, plot.Y.Most!.Value);
        foreach (var (n, layer) in earth.Layers.Index())
        {
            plot.Area(null, [.. interfaces[n], (to, bottom), (from, bottom)], plot.Colours!.ColourOf(layer.Resistivity));
            var (above, below) = (Side(n), n + 1 < interfaces.Count ? Side(n + 1) : bottom);
            var (x, z) = (double.Lerp(from, to, 0.125), (above + below) / 2);
            var isCovered = earth.Blocks.Any(block => block.FromX < 2 * x - from && block.ToX > from && block.Top < z && block.Bottom > z);
            if (below - above > 0.06 * (bottom - top) && !isCovered)
            {
                plot.Label($"{Short(layer.Resistivity)} Ω·m", x, z, centred: true);
            }
        }

        double Side(int n) => interfaces[n][interfaces[n].Count / 8].Z;
    }

    /// <summary>Draws what lies of a block under a stretch of the ground.</summary>
    private static void DrawBlock(Plot plot, Block block, List<(double X, double Z)> ground, bool isLabelled)
    {
        var floor = Math.Min(block.Bottom, plot.Y.Most!.Value);
        var (roof, foot) = (ground.Select(at => (at.X, Z: Math.Max(at.Z, block.Top))), ground.Select(at => (at.X, Math.Max(at.Z, floor))));
        plot.Area(null, [.. roof, .. foot.Reverse()], plot.Colours!.ColourOf(block.Resistivity));
        if (isLabelled)
        {
            var (x, z) = ((ground[0].X + ground[^1].X) / 2, (roof.Max(at => at.Z) + floor) / 2);
            plot.Label($"{Short(block.Resistivity)} Ω·m", x, z, centred: true);
        }
    }

    private static (Point Axis, string Title) Direction(EarthModel earth, Traverse line)
    {
        var along = (line.Places[^1] - line.Places[0]) with { Z = 0 };
        var axis = !earth.Blocks.IsEmpty || earth.Relief.Any(shape => shape is ReliefProfile) ? earth.AcrossStrike
            : along.Y == 0 ? new(1, 0, 0)
            : along.X == 0 ? new(0, 1, 0)
            : 1 / along.Length * along;
        var azimuth = (double.RadiansToDegrees(Math.Atan2(axis.Y, axis.X)) + 360) % 360;
        return (axis, axis.X == 1 ? "x (m)" : axis.Y == 1 ? "y (m)" : $"Distance along azimuth {azimuth:0}° (m)");
    }

    /// <summary>The stations, and the source unless it is so far off that it would shrink them to nothing.</summary>
    private static (double From, double To) Reach(EarthModel earth, List<(double X, double Z)> stations, List<(double X, double Z)> sources)
    {
        var (from, to) = (stations.Min(at => at.X), stations.Max(at => at.X));
        var near = sources.Select(at => at.X).Where(x => from == to || Math.Abs(x - (from + to) / 2) < 3 * (to - from)).ToList();
        (from, to) = (near.Append(from).Min(), near.Append(to).Max());
        var spare = to > from ? 0.08 * (to - from) : Math.Max(100, 2 * earth.Depths[^1]);
        return (from - spare, to + spare);
    }

    private static (double Top, double Bottom) Depths(
        EarthModel earth, List<List<(double X, double Z)>> interfaces, List<(double X, double Z)> instruments, double width)
    {
        var summit = interfaces[0].Min(at => at.Z);
        var deepest = interfaces[^1].Concat(instruments).Select(at => at.Z)
            .Concat(earth.Blocks.Select(block => double.IsFinite(block.Bottom) ? block.Bottom : 2 * block.Top)).Max();
        var range = deepest > summit ? 1.5 * (deepest - summit) : width / 4;
        var highest = instruments.Select(at => at.Z).Where(z => z > summit - 2 * range).Append(summit).Min();
        return (highest - 0.08 * (summit + range - highest), summit + range);
    }
}
