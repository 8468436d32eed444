using System.Numerics;
using EmCluster.Gds;
using EmCluster.Jobs.GdsTransfer;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Gds;

/// <summary>Induction arrows on maps at a few periods, all to one scale. Places are easting + i·northing, in km.</summary>
internal sealed class ArrowMaps
{
    private const int MostMaps = 4;
    private const int NearestArrows = 16;

    private readonly TransferOutcome outcome;
    private readonly bool isMapped;
    private readonly List<Complex> places;
    private readonly double extent, south, north;

    private ArrowMaps(TransferOutcome outcome)
    {
        (this.outcome, isMapped) = (outcome, outcome.Stations.All(result => result.Station.X is not null));
        var given = outcome.Stations
            .Select((result, k) => isMapped ? new Complex(result.Station.Y!.Value, result.Station.X!.Value) / 1000 : k).ToList();
        var centre = given.Aggregate(Complex.Add) / given.Count;
        places = given.ConvertAll(place => place - centre);
        extent = Math.Max(places.Max(place => place.Magnitude), 0.5);
        (south, north) = (places.Min(place => place.Imaginary) - 0.5 * extent, places.Max(place => place.Imaginary) + 0.4 * extent);
    }

    /// <summary>About the kilometres in a pixel of a map that is half a page wide.</summary>
    private double Pixel => Math.Max(2.9 * extent / 444, (north - south) / 270);

    public static IEnumerable<Plot> Of(TransferOutcome outcome, double[] periods)
    {
        var maps = new ArrowMaps(outcome);
        var shown = Enumerable.Range(0, MostMaps).Select(k => periods[(2 * k + 1) * periods.Length / (2 * MostMaps)]).Distinct().ToList();
        var arrows = shown.ConvertAll(maps.ArrowsAt);
        var longest = Math.Max(arrows.SelectMany(own => own).Max(arrow => arrow.Vector.Magnitude), 0.01);
        return shown.Zip(arrows, (period, own) => maps.Draw(period, own, longest));
    }

    /// <summary>The middle of a label beside a place, on the side where its box keeps farthest from the arrows.</summary>
    /// <param name="place">What it names.</param>
    /// <param name="half">Half of the box's width and height.</param>
    /// <param name="arrows">The arrows as they are drawn.</param>
    public static Complex Beside(Complex place, Complex half, IEnumerable<(Complex From, Complex Vector)> arrows)
    {
        var points = arrows.OrderBy(arrow => (arrow.From - place).Magnitude).Take(NearestArrows)
            .SelectMany(arrow => Enumerable.Range(1, 12).Select(step => arrow.From + step / 12.0 * arrow.Vector)).ToList();
        (int X, int Y)[] sides = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)];
        var gap = 0.7 * half.Imaginary;
        return sides.Select(side => place + new Complex(side.X * (half.Real + gap), side.Y * (half.Imaginary + gap)))
            .MaxBy(middle => points.Select(point => Outside(point - middle)).Append(0.9 * gap).Min());

        double Outside(Complex offset) => Math.Max(Math.Abs(offset.Real) - half.Real, Math.Abs(offset.Imaginary) - half.Imaginary);
    }

    private List<Arrow> ArrowsAt(double period) =>
    [
        .. from station in outcome.Stations.Zip(places)
           from function in station.First.Functions
           where function.Period == period
           let arrow = function.Arrow(outcome.Arrows)
           from part in Part.Both
           select new Arrow(station.Second, part, new(part.Of(arrow.East), part.Of(arrow.North))),
    ];

    private Plot Draw(double period, List<Arrow> arrows, double longest)
    {
        var (scale, unit) = (0.4 * extent / longest, new Scale("") { Least = 0, Most = longest }.Ticks(2)[^1]);
        var plot = Frame(period);
        arrows.ForEach(arrow => plot.Line(arrow.Part.Name, Outline(arrow.Place, scale * arrow.Vector), arrow.Part.Pen));
        var key = new Complex(-1.3 * extent, south + 0.08 * extent);
        plot.Line(null, Outline(key, scale * unit), Pen.Ink).Label(Numbers.Short(unit), key.Real + scale * unit / 2, key.Imaginary);
        foreach (var (result, place) in outcome.Stations.Zip(places))
        {
            var box = SvgCanvas.LabelSize(result.Station.Name);
            var middle = Beside(
                place, Pixel / 2 * new Complex(box.Width, box.Height), arrows.Select(arrow => (arrow.Place, scale * arrow.Vector)));
            plot.Label(result.Station.Name, middle.Real, middle.Imaginary, centred: true);
        }

        return plot.Line("Stations", places.Select(place => (place.Real, place.Imaginary)), Pen.Ink.Marks(MarkerType.Circle, 2.5));
    }

    private Plot Frame(double period)
    {
        var sense = outcome.Arrows == ArrowConvention.Parkinson
            ? "Parkinson's sense: both reversed, the real ones pointing towards conductors"
            : "Wiese's sense: the real ones point away from conductors";
        var unplaced = isMapped ? "" : " Not all positions are known, so the stations are in a row.";
        return new(
            $"Arrows at {Numbers.Short(period)} s, in {sense}.{unplaced}",
            new(isMapped ? "East of the centre (km)" : "") { Least = -1.45 * extent, Most = 1.45 * extent },
            new(isMapped ? "North of the centre (km)" : "") { Least = south, Most = north })
        {
            EqualAxes = true,
        };
    }

    private IEnumerable<(double X, double Y)> Outline(Complex from, Complex vector)
    {
        var (tip, barb) = (from + vector, Complex.FromPolarCoordinates(Math.Min(0.05 * extent, 0.4 * vector.Magnitude), vector.Phase));
        Complex[] points = [from, tip, tip - barb * new Complex(1, 0.45), tip, tip - barb * new Complex(1, -0.45)];
        return points.Select(point => (point.Real, point.Imaginary));
    }

    private sealed record Arrow(Complex Place, Part Part, Complex Vector);
}
