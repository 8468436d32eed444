using System.Numerics;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class ModemTests
{
    public const string Sample = """
        # invented
        # Period(s) Code GG_Lat GG_Lon X(m) Y(m) Z(m) Component Real Imag Error
        > Off_Diagonal_Impedance
        > exp(-i\omega t)
        > [V/m]/[T]
        > 0.00
        > 45.0 9.0
        > 1 2
        0.2 m1 45.000 9.000 0 0 0 ZXY 30000 -40000 1000
        0.2 m1 45.000 9.000 0 0 0 ZYX -30000 40000 1e13
        0.2 m2 45.000 9.000 0 30 0 ZXY 30000 -40000 1000
        # tippers
        > Full_Vertical_Components
        > exp(+i\omega t)
        > []
        > 0.00
        > 45.0 9.0
        > 1 1
        0.2 m1 45.000 9.000 0 0 0 TX 0.1 0.2 0.01
        > Off_Diagonal_Rho_Phase
        > exp(+i\omega t)
        > []
        > 0.00
        > 45.0 9.0
        > 1 1
        1 m2 45.000 9.000 0 30 0 RHOYX 70 7
        1 m2 45.000 9.000 0 30 0 PHSYX -130 2
        """;

    [Fact]
    public void Each_block_has_its_own_units_and_time_factor()
    {
        var stations = Read(Sample).Stations;
        var value = stations[0].Values.Single();
        Assert.All(new[] { value.RhoA, value.Phase, value.RhoAError }.Zip([100, Phase, 4]), pair => Near(pair.Second, pair.First));
        Assert.Equal(new Complex(0.1, 0.2), stations[0].Tippers[0].X);
        Assert.Equal(new(1, ImpedanceComponent.Yx, 70, -130) { RhoAError = 7, PhaseError = 2 }, stations[1].Values[1]);
    }

    [Fact]
    public void Metres_keep_apart_the_sites_that_rounded_degrees_would_join()
    {
        var stations = Read(Sample).Stations;
        Near(30, stations[1].Y - stations[0].Y, 1e-4);
        Near(500_000, (stations[1].Y + stations[0].Y) / 2);
    }

    [Fact]
    public void With_no_latitudes_the_metres_are_turned_by_the_orientation()
    {
        var second = Read(Sample.With("45.000 9.000", "0 0").With("45.0 9.0", "0 0").With("> 0.00", "> 90")).Stations[1];
        Assert.Equal((-30, 0, 90), (second.X, second.Y, second.Azimuth));
    }

    [Fact]
    public void A_rotation_that_is_only_remarked_is_heeded_and_reported()
    {
        var data = Read(Sample.With("invented", "Created with data rotated 40.0_deg clockwise from N"));
        Assert.Equal(40, data.Stations[0].Azimuth);
        Says(data.Warnings, "rotated by 40");
    }

    [Fact]
    public void Responses_have_no_errors_and_other_blocks_are_named()
    {
        var responses = Sample[..Sample.IndexOf("# tippers", StringComparison.Ordinal)].With("0 1000", "0 2e15");
        Assert.Equal([null, null], Read(responses).Stations[0].Values.Select(value => value.RhoAError));
        Says(Read(Sample.With("Off_Diagonal_Rho_Phase", "Phase_Tensor")).Warnings, "Phase_Tensor");
    }

    [Theory]
    [InlineData("[V/m]/[T]", "[]", "is not known")]
    [InlineData("TX 0.1 0.2 0.01", "TX 0.1", "line 19")]
    [InlineData("ZYX", "ZQ", "not a component")]
    public void A_fault_is_named(string old, string replacement, string words) => Refuses(Sample.With(old, replacement), words);

    [Fact]
    public void Mutations_are_read_or_refused() => Fuzzer.Run(Sample, bytes => Read(bytes));
}
