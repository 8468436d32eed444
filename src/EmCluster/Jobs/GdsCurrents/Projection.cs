using System.Numerics;
using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Surveys;
using MathNet.Numerics.LinearRegression;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>Where a profile lies on the map: its x runs along the azimuth strike − 90°.</summary>
/// <param name="Strike">The azimuth of +y, in degrees.</param>
/// <param name="Origin">The distance along the profile's azimuth, from the map's origin, at which x is zero.</param>
internal sealed record ProfileFrame(double Strike, double Origin = 0)
{
    /// <summary>The straight line through the stations: its distance along the strike at x = 0, and its slope.</summary>
    public (double Offset, double Skew) Traverse { get; init; }

    public (double X, double Y) FromMap(double north, double east)
    {
        var (sin, cos) = double.SinCosPi(Strike / 180);
        return (north * sin - east * cos - Origin, north * cos + east * sin);
    }

    /// <summary>Where a current at some x passes under the stations' line.</summary>
    public (double North, double East) ToMap(double x)
    {
        var ((sin, cos), y) = (double.SinCosPi(Strike / 180), Traverse.Offset + Traverse.Skew * x);
        return ((x + Origin) * sin + y * cos, y * sin - (x + Origin) * cos);
    }
}

/// <summary>Turns the stations of one profile on the map into rows across its strike, at common periods.</summary>
internal sealed class Projection
{
    private const double SamePeriod = 1e-3, WidestGap = 2.5;

    private readonly string name;
    private readonly List<(Station Station, MapValue[] Values)> sites;
    private readonly IReadOnlyList<double> periods;
    private readonly List<(double X, double Y)> pointers;

    /// <summary>With no periods, takes those of the station that has most; with no strike, the normal to the pointers' main axis.</summary>
    public Projection(IGrouping<string, MapValue> values, IReadOnlyList<double>? periods, double? strike)
    {
        name = values.Key;
        sites = [.. values.GroupBy(value => value.Station.Name).Select(own => (own.First().Station, own.OrderBy(v => v.Period).ToArray()))];
        this.periods = periods ?? [.. sites.MaxBy(site => site.Values.Length).Values.Select(value => value.Period).Distinct()];
        pointers = [.. from site in sites
                       from period in this.periods
                       from pair in Around(site.Values, period)
                       where pair.Value.Pointer is (not null, not null)
                       from part in new Func<Complex, double>[] { z => z.Real, z => z.Imaginary }
                       select (pair.Share * part(pair.Value.Pointer.North!.Value), pair.Share * part(pair.Value.Pointer.East!.Value))];

        // The profile is made to run northwards or eastwards. With nothing to go by, it runs along the stations.
        var (north, east) = (sites.Average(site => site.Station.X!.Value), sites.Average(site => site.Station.Y!.Value));
        var across = MainAxis.Of(
            pointers.Exists(pointer => pointer != (0, 0)) ? pointers : [.. Places.Select(p => (p.X - north, p.Y - east))]);
        var frame = new ProfileFrame(strike ?? Math.Round(across + (across < -45 ? 270 : 90), 1));
        var isGeographic = sites.Exists(site => site.Station.Latitude is not null);
        frame = frame with { Origin = isGeographic ? Places.Min(p => frame.FromMap(p.X, p.Y).X) : 0 };
        Frame = frame with { Traverse = sites.Count > 1 ? SimpleRegression.Fit(Places.Select(p => frame.FromMap(p.X, p.Y))) : default };
    }

    public ProfileFrame Frame { get; }

    private IEnumerable<(double X, double Y)> Places => sites.Select(site => (site.Station.X!.Value, site.Station.Y!.Value));

    /// <summary>The plane that was fitted across these stations, in their order.</summary>
    public ArrayFit TrendOf(IEnumerable<string?> stations) =>
        new([.. stations.Select(station => Places.ElementAt(sites.FindIndex(site => site.Station.Name == station)))]);

    public IEnumerable<ProfileRow> Rows() =>
        from period in periods
        from site in sites
        let parts = Around(site.Values, period).Select(pair => (pair.Share, Field: pair.Value.Along(Frame.Strike - 90))).ToList()
        select new ProfileRow(
            name,
            period,
            site.Station.Name,
            Frame.FromMap(site.Station.X!.Value, site.Station.Y!.Value).X,
            Blend(parts.ConvertAll(part => (part.Share, part.Field.Bx))),
            Blend(parts.ConvertAll(part => (part.Share, part.Field.Bz))));

    public IEnumerable<string> Warnings()
    {
        var turned = pointers.ConvertAll(pointer => new ProfileFrame(Frame.Strike).FromMap(pointer.X, pointer.Y));
        if (Math.Sqrt(turned.Sum(p => p.Y * p.Y) / turned.Sum(p => p.X * p.X)) is > 0.4 and var share)
        {
            yield return $"On profile {name} the anomaly along the strike of {Frame.Strike:0.#}° is {100 * share:0} % of that "
                + "across it, so the earth is not two-dimensional with that strike. Only the part across it is fitted.";
        }

        var places = Places.Select(place => Frame.FromMap(place.X, place.Y)).ToList();
        if (places.Max(p => p.Y) - places.Min(p => p.Y) > 2 * (places.Max(p => p.X) - places.Min(p => p.X)))
        {
            yield return $"The stations of profile {name} lie more along the strike of {Frame.Strike:0.#}° than across it. Check it, or "
                + "give \"strike\".";
        }
    }

    /// <summary>The value at a period, or the two on either side with their shares in the logarithm; none if they are far apart.</summary>
    private static (double Share, MapValue Value)[] Around(MapValue[] values, double period)
    {
        var next = Array.FindIndex(values, value => value.Period > period * (1 - SamePeriod));
        if (next >= 0 && values[next].Period < period * (1 + SamePeriod))
        {
            return [(1, values[next])];
        }

        if (next <= 0 || values[next].Period > WidestGap * values[next - 1].Period)
        {
            return [];
        }

        var share = Math.Log(period / values[next - 1].Period) / Math.Log(values[next].Period / values[next - 1].Period);
        return [(1 - share, values[next - 1]), (share, values[next])];
    }

    /// <summary>Errors at neighbouring periods are seldom independent, so they are interpolated like the values.</summary>
    private static Datum? Blend(List<(double Share, Datum? Datum)> parts) =>
        parts.Count == 0 || parts.Exists(part => part.Datum is null)
            ? null
            : parts.Aggregate(new Datum(0, 0), (sum, part) =>
                new(sum.Value + part.Share * part.Datum!.Value.Value, sum.Error + part.Share * part.Datum.Value.Error));
}
