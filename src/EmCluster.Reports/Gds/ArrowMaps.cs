using System.Numerics;
using EmCluster.Gds;
using EmCluster.Jobs.GdsTransfer;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Gds;

/// <summary>Induction arrows on maps at a few periods, all to one scale. Places are easting + i·northing, in km.</summary>
internal static class ArrowMaps
{
    private const int MostMaps = 4;

    public static IEnumerable<Plot> Of(TransferOutcome outcome, double[] periods)
    {
        var isMapped = outcome.Stations.All(result => result.Station.X is not null);
        var places = outcome.Stations
            .Select((result, k) => isMapped ? new Complex(result.Station.Y!.Value, result.Station.X!.Value) / 1000 : k).ToList();
        var centre = places.Aggregate(Complex.Add) / places.Count;
        places = places.ConvertAll(place => place - centre);
        var extent = Math.Max(places.Max(place => place.Magnitude), 0.5);

        var shown = Enumerable.Range(0, MostMaps).Select(k => periods[(2 * k + 1) * periods.Length / (2 * MostMaps)]).Distinct().ToList();
        var arrows = (from station in outcome.Stations.Zip(places)
                      from function in station.First.Functions
                      where shown.Contains(function.Period)
                      let arrow = function.Arrow(outcome.Arrows)
                      from part in Part.Both
                      let vector = new Complex(part.Of(arrow.East), part.Of(arrow.North))
                      select (function.Period, Place: station.Second, Part: part, Vector: vector)).ToList();
        var longest = Math.Max(arrows.Max(arrow => arrow.Vector.Magnitude), 0.01);
        var (scale, unit) = (0.4 * extent / longest, new Scale("") { Least = 0, Most = longest }.Ticks(2)[^1]);
        var sense = outcome.Arrows == ArrowConvention.Parkinson
            ? "Parkinson's sense: both reversed, the real ones pointing towards conductors"
            : "Wiese's sense: the real ones point away from conductors";
        foreach (var period in shown)
        {
            var (south, north) = (places.Min(place => place.Imaginary) - 0.5 * extent, places.Max(place => place.Imaginary) + 0.4 * extent);
            var plot = new Plot(
                $"Arrows at {Numbers.Short(period)} s, in "
                    + $"{sense}.{(isMapped ? "" : " Not all positions are known, so the stations are in a row.")}",
                new(isMapped ? "East of the centre (km)" : "") { Least = -1.45 * extent, Most = 1.45 * extent },
                new(isMapped ? "North of the centre (km)" : "") { Least = south, Most = north })
            {
                EqualAxes = true,
            };
            foreach (var arrow in arrows.Where(arrow => arrow.Period == period))
            {
                plot.Line(arrow.Part.Name, Outline(arrow.Place, scale * arrow.Vector, extent), arrow.Part.Pen);
            }

            var key = new Complex(-1.3 * extent, south + 0.08 * extent);
            plot.Line(null, Outline(key, scale * unit, extent), Pen.Ink)
                .Label(Numbers.Short(unit), key.Real + scale * unit / 2, key.Imaginary);
            foreach (var (result, place) in outcome.Stations.Zip(places))
            {
                // The name goes on the side that the real arrow leaves free.
                var side = arrows.Find(arrow => arrow.Period == period && arrow.Place == place).Vector.Imaginary > 0 ? -1 : 1;
                plot.Label(result.Station.Name, place.Real, place.Imaginary + side * 0.11 * extent, centred: true);
            }

            yield return plot.Line(
                "Stations", places.Select(place => (place.Real, place.Imaginary)), Pen.Ink.Marks(MarkerType.Circle, 2.5));
        }
    }

    private static IEnumerable<(double X, double Y)> Outline(Complex from, Complex vector, double extent)
    {
        var (tip, barb) = (from + vector, Complex.FromPolarCoordinates(Math.Min(0.05 * extent, 0.4 * vector.Magnitude), vector.Phase));
        Complex[] points = [from, tip, tip - barb * new Complex(1, 0.45), tip, tip - barb * new Complex(1, -0.45)];
        return points.Select(point => (point.Real, point.Imaginary));
    }
}
