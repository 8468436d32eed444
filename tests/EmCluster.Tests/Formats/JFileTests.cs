using System.Numerics;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class JFileTests
{
    public const string Sample = """
        # a remark
        >AZIMUTH   = -30
        >LATITUDE  = 47.5
        >LONGITUDE = -123
        >ELEVATION = 250
        j01  -30
        RXY
         4
        -5     100  53   104  96  54  52   1  1
        0.05   -80  50    90  70  55  45   1  1
        0.1    50   40   200  12.5  45  35   1  -1
        -999   -999 -999 -999 -999 -999 -999 -999 -999
        ZXY S.I. UNITS
         1
        -5     9  9  1  1
        ZYX field units
         2
        -5     -30  -40  1  1
        -10    -30  -40  1  -1
        TZX
         1
        -5     0.1  0.2  0.01  1
        TZY
         1
        -5     -0.3  0   0.02  1
        """;

    [Fact]
    public void Resistivities_come_before_impedances_and_what_is_rejected_is_left_out()
    {
        var station = One(Sample);
        Assert.Equal(("j01", 47.5, -250, -30), (station.Name, station.Latitude, station.Z, station.Azimuth));
        Assert.Equal([5, 10, 5], station.Values.Select(value => value.Frequency));
        Assert.Equal((100, 53, 1), (station.Values[0].RhoA, station.Values[0].Phase, station.Values[0].PhaseError));
        Near(4, station.Values[0].RhoAError, 1e-3);
        Near(50 * Math.Log(4), station.Values[1].RhoAError);
        Assert.Null(station.Values[1].Phase);
        Near(100, station.Values[2].RhoA);
        Near(4, station.Values[2].RhoAError);
        Assert.Equal((new Complex(0.1, 0.2), -0.3, 0.02), (station.Tippers[0].X, station.Tippers[0].Y, station.Tippers[0].YError));
    }

    [Theory]
    [InlineData("# a remark", 100 / (4e-4 * Math.PI) / (4e-4 * Math.PI), false)]
    [InlineData("#BIRRP Version 5", 100, true)]
    public void SI_is_believed_of_all_but_BIRRP(string remark, double rho, bool warns)
    {
        var data = Read(Sample.With("# a remark", remark).With("ZYX field", "ZYX S.I."));
        Near(rho, data.Stations[0].Values.Single(value => value.Component == ImpedanceComponent.Yx).RhoA);
        Assert.Equal(warns, data.Warnings.Length > 0);
    }

    [Fact]
    public void Two_azimuths_that_differ_draw_a_warning() => Says(Read(Sample.With("j01  -30", "j01  15")).Warnings, "axes are in doubt");

    [Theory]
    [InlineData("RXY\n 4", "RXY\n 3", "line 12")]
    [InlineData("TZY", "TZX", "occurs twice")]
    [InlineData("0.1  0.2", "0.1  O.2", "not a number")]
    public void A_fault_is_named(string old, string replacement, string words) => Refuses(Sample.With(old, replacement), words);

    [Fact]
    public void Mutations_are_read_or_refused() => Fuzzer.Run(Sample, bytes => Read(bytes));
}
