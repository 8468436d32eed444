using System.Numerics;
using EmCluster.Formats;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Surveys;

public class StationTests
{
    private static readonly Complex[] Tensor = [new(0.1, 0.05), new(1, 1.2), new(-0.7, -0.5), new(-0.2, 0.1)];

    [Fact]
    public void A_rotated_tipper_relates_the_rotated_fields()
    {
        var h = new FieldVector(new(0.3, 1), new(-2, 0.4), 0);
        var tipper = new Tipper(1, Tensor[0], Tensor[3]) { Azimuth = 10, XError = 0.01, YError = 0.01 }.InFrame(47);
        Near(0, (tipper.X * h.InFrame(37).X + tipper.Y * h.InFrame(37).Y - Tensor[0] * h.X - Tensor[3] * h.Y)?.Magnitude);
        Near(0.01, tipper.XError);
    }

    [Fact]
    public void The_determinant_is_the_same_in_every_frame_and_is_Zxy_over_layers()
    {
        // Turning the rows and then the columns gives R Z Rᵀ.
        static Complex[] TurnedAndTransposed(Complex[] z)
        {
            var (upper, lower) = (new FieldVector(z[0], z[1], 0).InFrame(33), new FieldVector(z[2], z[3], 0).InFrame(33));
            return [upper.X, lower.X, upper.Y, lower.Y];
        }

        var turned = Sounding(TurnedAndTransposed(TurnedAndTransposed(Tensor)));
        Near(0, (Determinant(Sounding(Tensor)).Impedance - Determinant(turned).Impedance)?.Magnitude);
        Near(0, (Determinant(Sounding([0, new(-0.1, 1), new(0.1, -1), 0])).Impedance - new Complex(-0.1, 1))?.Magnitude);
    }

    [Fact]
    public void The_determinants_error_is_its_scatter_under_noise()
    {
        var (random, exact) = (new Random(3), Determinant(Sounding(Tensor)));
        Complex Noise() =>
            Complex.FromPolarCoordinates(0.01 * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());
        var misses =
            Enumerable.Range(0, 4000).Select(_ => Determinant(Sounding([.. Tensor.Select(z => z + Noise())])).Impedance - exact.Impedance);
        Near(1, Math.Sqrt(misses.Average(miss => Math.Pow(miss!.Value.Real, 2))) / exact.ImpedanceError, 0.04);
    }

    [Theory]
    [InlineData(-1, 1, "Ex was reversed")]
    [InlineData(1, -1, "Ey was reversed")]
    [InlineData(-1, -1, "Ex was reversed")]
    public void A_reversed_dipole_is_turned_back_with_its_whole_row(int x, int y, string said)
    {
        var (stations, done) = Polarity.Mend([Sounding([x * Tensor[0], x * Tensor[1], y * Tensor[2], y * Tensor[3]])]);
        Assert.All(stations[0].Values.Zip(Tensor), pair => Near(0, (pair.First.Impedance - pair.Second)?.Magnitude));
        Says(done, said);
    }

    [Fact]
    public void A_change_of_sign_in_the_near_field_is_no_reversal() =>
        Assert.Empty(Polarity.Mend([Scalar(180, 179, 175, 170, 160, 150, 40, 45)]).Done);

    [Fact]
    public void Negative_phases_change_sign_only_when_the_whole_file_has_them()
    {
        var (negative, ordinary) = (Scalar(-30, -35, -40, -45, -50), Scalar(30, 35, 40, 45, 50));
        Assert.Equal(ordinary.Values.AsEnumerable(), Polarity.Mend([negative]).Stations[0].Values);
        var (stations, done) = Polarity.Mend([negative, ordinary]);
        Assert.Equal(negative.Values.AsEnumerable(), stations[0].Values);
        Says(done, "sign was not changed");
    }

    [Fact]
    public void Real_phases_that_geology_takes_out_of_their_quadrant_are_left_alone()
    {
        var stations = DataFiles.Read(Repository.Shared("field-data/zonge-avg/K2.AVG")).Stations;
        Assert.Equal(
            stations.SelectMany(station => station.Values), Polarity.Mend(stations).Stations.SelectMany(station => station.Values));
    }

    [Fact]
    public void Northing_on_the_central_meridian_is_the_scaled_arc_of_the_ellipsoid()
    {
        const double SquaredEccentricity = 0.00669437999014;
        var arc = MathNet.Numerics.Integrate.GaussLegendre(
            angle => 6_378_137 * (1 - SquaredEccentricity) / Math.Pow(1 - SquaredEccentricity * Math.Pow(Math.Sin(angle), 2), 1.5),
            0,
            Math.PI / 3,
            32);
        var (x, y) = new UtmZone(32, south: true).Project(-60, 9);
        Assert.Equal(1e7 - 0.9996 * arc, x, 1e-4);
        Assert.Equal(500_000, y);
    }

    [Fact]
    public void The_projection_keeps_angles_and_can_be_undone()
    {
        var zone = UtmZone.At(47, -121);
        var (here, north, east) = (zone.Project(47, -118), zone.Project(47.00001, -118), zone.Project(47, -117.99999));
        var ratio = new Complex(east.X - here.X, east.Y - here.Y) / new Complex(north.X - here.X, north.Y - here.Y);
        var parallelOverMeridian = double.CosPi(47 / 180.0) * (1 - 0.00669438 * Math.Pow(double.SinPi(47 / 180.0), 2)) / (1 - 0.00669438);
        Assert.Equal("10N", zone.ToString());
        Near(0, (ratio - new Complex(0, parallelOverMeridian)).Magnitude, 1e-6);
        var (latitude, longitude) = zone.Locate(here.X, here.Y);
        Near(47, latitude, 1e-11);
        Near(-118, longitude, 1e-11);
    }

    private static Station Sounding(Complex[] tensor) => new("s")
    {
        Values = [.. ImpedanceTensor.Components.Zip(tensor, (component, z) => SoundingValue.FromImpedance(1, component, z, 0.01))],
    };

    private static Station Scalar(params double[] phases) => new("s")
    {
        IsControlledSource = true,
        Values = [.. phases.Select((phase, index) => new SoundingValue(1 << index, ImpedanceComponent.Xy, 100, phase))],
    };

    private static SoundingValue Determinant(Station station) => ImpedanceTensor.Gather(station.Values).Single().Determinant()!;
}
