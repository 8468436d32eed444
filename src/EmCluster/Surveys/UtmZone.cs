using System.Numerics;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>A zone of the Universal Transverse Mercator projection of WGS 84.</summary>
public sealed record UtmZone
{
    // Krüger's series in the third flattening, to fourth order: Karney (2011), J. Geodesy 85, eqs. 14, 35 and 36.
    private const double Flattening = 1 / 298.257223563;
    private const double N = Flattening / (2 - Flattening);
    private const double N2 = N * N, N3 = N2 * N, N4 = N2 * N2;
    private const double Radius = 0.9996 * 6_378_137 / (1 + N) * (1 + N2 / 4 + N4 / 64);
    private const double FalseEasting = 500_000;
    private static readonly double Eccentricity = Math.Sqrt(Flattening * (2 - Flattening));

    private static readonly double[] Forward =
    [
        N / 2 - 2 * N2 / 3 + 5 * N3 / 16 + 41 * N4 / 180,
        13 * N2 / 48 - 3 * N3 / 5 + 557 * N4 / 1440,
        61 * N3 / 240 - 103 * N4 / 140,
        49561 * N4 / 161280,
    ];

    private static readonly double[] Backward =
    [
        -N / 2 + 2 * N2 / 3 - 37 * N3 / 96 + N4 / 360,
        -N2 / 48 - N3 / 15 + 437 * N4 / 1440,
        -17 * N3 / 480 + 37 * N4 / 840,
        -4397 * N4 / 161280,
    ];

    /// <summary>Creates a zone from its number, 1 to 60, and hemisphere.</summary>
    public UtmZone(int number, bool south = false) => (Number, South) = ((int)Require.Between(number, 1, 60), south);

    /// <summary>The zone's number.</summary>
    public int Number { get; }

    /// <summary>Whether northings are counted from 10,000 km south of the equator.</summary>
    public bool South { get; }

    /// <summary>Longitude of the central meridian, in degrees.</summary>
    internal double Meridian => 6 * Number - 183;

    private double FalseNorthing => South ? 1e7 : 0;

    /// <summary>The zone that holds a place, given in degrees.</summary>
    internal static UtmZone At(double latitude, double longitude) =>
        new((int)Math.Floor((SoundingValue.Wrap(longitude) + 180) / 6) % 60 + 1, latitude < 0);

    /// <summary>Northing and easting, in m, of a place given in degrees. It may lie some zones away.</summary>
    public (double X, double Y) Project(double latitude, double longitude)
    {
        var sin = double.SinPi(latitude / 180);
        var tan = Math.Sinh(Math.Atanh(sin) - Eccentricity * Math.Atanh(Eccentricity * sin));
        var (east, north) = double.SinCosPi((longitude - Meridian) / 180);
        var plane = Series(new(Math.Atan2(tan, north), Math.Asinh(east / double.Hypot(tan, north))), Forward);
        return (FalseNorthing + Radius * plane.Real, FalseEasting + Radius * plane.Imaginary);
    }

    /// <summary>Latitude and longitude, in degrees, of a northing and an easting in m.</summary>
    public (double Latitude, double Longitude) Locate(double x, double y)
    {
        var sphere = Series(new((x - FalseNorthing) / Radius, (y - FalseEasting) / Radius), Backward);
        var isometric = Math.Atanh(Math.Sin(sphere.Real) / Math.Cosh(sphere.Imaginary));
        var sin = 0.0;
        for (var step = 0; step < 8; step++)
        {
            // Each step gains a factor of e², which is 1/150.
            sin = Math.Tanh(isometric + Eccentricity * Math.Atanh(Eccentricity * sin));
        }

        var longitude = Meridian + double.RadiansToDegrees(Math.Atan2(Math.Sinh(sphere.Imaginary), Math.Cos(sphere.Real)));
        return (double.RadiansToDegrees(Math.Asin(sin)), SoundingValue.Wrap(longitude));
    }

    /// <summary>The number and hemisphere, such as "10N".</summary>
    public override string ToString() => $"{Number}{(South ? 'S' : 'N')}";

    private static Complex Series(Complex angle, double[] terms) =>
        terms.Index().Aggregate(angle, (sum, term) => sum + term.Item * Complex.Sin(2 * (term.Index + 1) * angle));
}
