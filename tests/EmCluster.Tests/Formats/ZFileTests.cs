using System.Numerics;
using EmCluster.Formats;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class ZFileTests
{
    public const string Sample = """
         TRANSFER FUNCTIONS IN MEASUREMENT COORDINATES
         ********** WITH FULL ERROR COVARIANCE*********
        Robust Single station
        station    :z 1
        coordinate    47.500   237.000 declination    12.00
        number of channels   5   number of frequencies   1
         orientations and tilts of each channel
            1     0.00     0.00 z1  Hx
            2    90.00     0.00 z1  Hy
            3     0.00     0.00 z1  Hz
            4     0.00     0.00 z1  Ex
            5    90.00     0.00 z1  Ey

        period :      0.20000    decimation level   1    freq. band from   10 to   12
        number of data point    500 sampling freq. 128.000 Hz
         Transfer Functions
          0.1 0.2 -0.3 0.0
          0.0 0.0 30.0 40.0
         -30.0 -40.0 0.0 0.0
         Inverse Coherent Signal Power Matrix
          4.0 0.0
          0.0 0.0 0.5 0.0
         Residual Covariance
          0.0002 0.0
          0.0 0.0 4.0 0.0
          0.0 0.0 0.0 0.0 2.0 0.0
        """;

    [Fact]
    public void Values_errors_and_axes_come_from_the_file()
    {
        var station = One(Sample);
        Assert.Equal(("z 1", 47.5, -123, 12), (station.Name, station.Latitude, station.Longitude, station.Azimuth));
        Assert.All(station.Values, value => Near(100, value.RhoA));
        Assert.Equal([4, 8], station.Values.Select(value => Math.Round(value.RhoAError!.Value, 6)));
        Near(Phase, station.Values[0].Phase);
        Assert.Equal((new Complex(0.1, 0.2), -0.3, 12), (station.Tippers[0].X, station.Tippers[0].Y, station.Tippers[0].Azimuth));
        Near(0.02, station.Tippers[0].XError);
    }

    [Fact]
    public void Axes_that_are_geographic_take_no_declination_but_are_doubted()
    {
        var data = Read(Sample.With("MEASUREMENT COORDINATES", "ROTATED COORDINATES RELATIVE TO GEOGRAPHIC NORTH"));
        Assert.Equal(0, data.Stations[0].Azimuth);
        Says(data.Warnings, "axes are in doubt");
    }

    [Fact]
    public void What_follows_the_last_period_costs_nothing() => Says(Read(Sample + "\n 1 2 3").Warnings, "from line 27");

    [Fact]
    public void An_oblique_dipole_over_layers_gives_their_tensor()
    {
        // Along 60°, E is Z·(cos 60°·Hy − sin 60°·Hx).
        var station = One(Sample.With("4     0.00", "4    60.00").With("0.0 0.0 30.0 40.0", "-25.98076211353316 -34.64101615137754 15 20"));
        var values = station.Values.Where(value => value.RhoA > 1e-9).ToList();
        Assert.Equal([ImpedanceComponent.Xy, ImpedanceComponent.Yx], values.Select(value => value.Component));
        Near(100, values[0].RhoA);

        // Ex = 2·E60 − √3·Ey, so its residual power is 4·4 + 3·2.
        Near(4 * Math.Sqrt(22 / 4.0), values[0].RhoAError);
    }

    [Fact]
    public void One_lost_element_costs_no_other() => Assert.Single(One(Sample.With("30.0 40.0\n", "NaN ******\n")).Values);

    [Theory]
    [InlineData("0.0 0.0 0.0 0.0 2.0 0.0", "", "ends before")]
    [InlineData("z1  Hy", "z1  Ey", "not Hx and Hy")]
    [InlineData("0.1 0.2 -0.3 0.0", "0.1 0.2 -0.3 0.0 7", "the channels need 12")]
    public void A_fault_is_named(string old, string replacement, string words) => Refuses(Sample.With(old, replacement), words);

    [Fact]
    public void Mutations_are_read_or_refused() => Fuzzer.Run(Sample, bytes => Read(bytes));

    [Theory]
    [InlineData("test1.zss")]
    [InlineData("test2r1.zrr")]
    public void EMTF_s_own_results_give_the_half_space_that_made_them(string name)
    {
        var station = DataFiles.Read(Repository.Shared("field-data/emtf-synthetic/" + name)).Stations.Single();
        var xy = station.Values.Where(value => value.Component == ImpedanceComponent.Xy);
        Assert.InRange(xy.Average(value => value.RhoA!.Value), 95, 105);
        Assert.InRange(station.Tippers.Average(tipper => tipper.Y!.Value.Imaginary), 0.24, 0.26);
    }
}
