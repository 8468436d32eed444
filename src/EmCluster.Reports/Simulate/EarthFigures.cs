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
    private const int MostLabelledBlocks = 4;

    /// <summary>Where a layer's label may go, as shares of the width.</summary>
    private static readonly double[] LabelPlaces = [0.125, 0.875, 0.5];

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
        var interfaces = earth.Depths.Select((_, n) => Outline(n, IsLevel(earth, n) ? [from, to] : across)).ToList();
        var (top, bottom) = Depths(earth, interfaces, [.. stations, .. sources], to - from);
        var cells = earth.Cells.Where(cell => cell.FromX < to && cell.ToX > from && cell.Top < bottom - top).ToList();

        var colours = ColourScale.Resistivity().Faded().Fitted(
            earth.Layers.Select(layer => layer.Resistivity)
                .Concat(cells.Select(cell => cell.Resistivity))
                .Concat(earth.Blocks.Select(block => block.Resistivity))
                .SelectMany(value => new[] { value / 1.5, value * 1.5 }));
        var plot = new Plot(
            "The earth in section, with the line and its source projected on it.",
            new(title) { Least = from, Most = to },
            Scale.Down("z (m)") with { Least = top, Most = bottom })
        {
            Height = MapFigures.Height,
            Colours = colours,
        };
        foreach (var (n, layer) in earth.Layers.Index())
        {
            plot.Area(null, [.. interfaces[n], (to, bottom), (from, bottom)], colours.ColourOf(layer.Resistivity));
        }

        if (cells.Count > 0)
        {
            plot.Annotations.Add(new CellImage(cells, x => InterfaceZ(0, x), colours));
        }

        var bodies = earth.Blocks.Select(block => (Block: block, Outline: BlockOutline.Of(block, across, bottom, x => InterfaceZ(0, x))))
            .Where(body => body.Outline.Count > 0)
            .ToList();
        bodies.ForEach(body => plot.Area(null, body.Outline, colours.ColourOf(body.Block.Resistivity)));
        LabelLayers(plot, earth, InterfaceZ);
        foreach (var (block, outline) in bodies.Count <= MostLabelledBlocks ? bodies : [])
        {
            if (BlockOutline.Middle(outline, leastThickness: 0.005 * (bottom - top)) is var (x, z))
            {
                plot.Label($"{Short(block.Resistivity)} Ω·m", x, z, centred: true);
            }
        }

        return plot.Line("Receivers", stations, Pen.Ink.Marks(size: 2.2) with { IsHollow = true })
            .Line(
                "Source",
                sources.Where(at => at.X >= from && at.X <= to && at.Z >= top),
                MapFigures.SourcePen.Marks(MarkerType.Diamond, sources.Count > 8 ? 2 : 4));

        (double X, double Z) Project(Point place) => (place.Dot(axis), place.Z);

        double InterfaceZ(int n, double x) => earth.InterfaceZ(n, origin.X + x * axis.X, origin.Y + x * axis.Y);

        List<(double X, double Z)> Outline(int n, double[] at) => [.. at.Select(x => (x, InterfaceZ(n, x)))];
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

    private static bool IsLevel(EarthModel earth, int number) =>
        !earth.Relief.Any(shape => shape.InterfaceNumber == number || (earth.Outcrops && shape.InterfaceNumber < number));

    /// <summary>Names each layer at the first of a few places where it is thick enough, and no cell or block hides it.</summary>
    private static void LabelLayers(Plot plot, EarthModel earth, Func<int, double, double> interfaceZ)
    {
        var (from, to) = (plot.X.Least!.Value, plot.X.Most!.Value);
        var (top, bottom) = (plot.Y.Least!.Value, plot.Y.Most!.Value);
        var (halfWidth, height) = (0.1 * (to - from), 0.06 * (bottom - top));
        foreach (var (n, layer) in earth.Layers.Index())
        {
            foreach (var x in LabelPlaces.Select(share => double.Lerp(from, to, share)))
            {
                var above = interfaceZ(n, x);
                var below = n + 1 < earth.Layers.Length ? Math.Min(interfaceZ(n + 1, x), bottom) : bottom;
                var z = (above + below) / 2;
                if (below - above > height && !new[] { x - halfWidth, x, x + halfWidth }.Any(at => IsHidden(at, z)))
                {
                    plot.Label($"{Short(layer.Resistivity)} Ω·m", x, z, centred: true);
                    break;
                }
            }
        }

        bool IsHidden(double x, double z)
        {
            var depth = z - interfaceZ(0, x);
            return earth.Blocks.Any(block => block.Contains(x, z)) || earth.Cells.Any(cell => cell.Contains(x, depth));
        }
    }

    private static (Point Axis, string Title) Direction(EarthModel earth, Traverse line)
    {
        var along = (line.Places[^1] - line.Places[0]) with { Z = 0 };
        var axis = earth.HasBodies || earth.Relief.Any(shape => shape is ReliefProfile) ? earth.AcrossStrike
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
        var valley = interfaces[0].Max(at => at.Z);

        // A section's deepest cells, and the foot of a slab, may lie far below what its stations see.
        var deepestBody = earth.Blocks.Select(block => Foot(block.Top, block.Bottom, block.Points.IsEmpty ? double.MaxValue : width))
            .Concat(earth.Cells.Select(cell => valley + Math.Min(Foot(cell.Top, cell.Bottom, width), width / 4)));
        var deepest = interfaces[^1].Concat(instruments).Select(at => at.Z).Concat(deepestBody).Max();
        var range = deepest > summit ? 1.5 * (deepest - summit) : width / 4;
        var highest = instruments.Select(at => at.Z).Where(z => z > summit - 2 * range).Append(summit).Min();
        return (highest - 0.08 * (summit + range - highest), summit + range);

        static double Foot(double top, double bottom, double mostHeight) =>
            double.IsFinite(bottom) ? Math.Min(bottom, top + mostHeight) : 2 * top;
    }
}
