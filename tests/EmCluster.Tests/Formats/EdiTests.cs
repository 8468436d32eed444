using System.Numerics;
using System.Text.RegularExpressions;
using EmCluster.Formats;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public partial class EdiTests
{
    [Fact]
    public void Impedance_in_field_units_gives_resistivity_and_phase()
    {
        var station = One(Edi);
        Assert.Equal(
            ("A 1", 47.5, -123, -250, false), (station.Name, station.Latitude, station.Longitude, station.Z, station.IsControlledSource));
        Assert.Equal([100, 100, 100, 400], station.Values.Select(value => Math.Round(value.RhoA!.Value, 9)));
        Near(Phase, station.Values[0].Phase);
        Near(Phase - 180, station.Values[1].Phase);
    }

    [Theory]
    [InlineData("-0:07:28", -448 / 3600.0)]
    [InlineData("12:59:60.00", 13)]
    [InlineData("+12:30", 12.5)]
    [InlineData("12°30'00\"S", -12.5)]
    [InlineData("-34.50367", -34.50367)]
    public void The_sign_of_an_angle_belongs_to_the_whole(string text, double degrees) =>
        Near(degrees, One(Edi.With("47:30:00", text)).Latitude);

    [Fact]
    public void A_position_of_zero_falls_back_on_the_reference_and_else_is_unknown()
    {
        var unsurveyed = Edi.With("47:30:00  LONG=-123:00:00", "0:00:00  LONG=0");
        Assert.Null(One(unsurveyed).X);
        Assert.Equal(8, One(unsurveyed.With(">=DEFINEMEAS", ">=DEFINEMEAS\nREFLAT = 50\nREFLON = 8")).Longitude);
    }

    [Fact]
    public void Ascending_and_repeated_frequencies_keep_their_tippers() =>
        Assert.Equal(
            [(5, new(0.1, 0.01)), (20, new(0.2, 0.02)), (20, new Complex(0.3, 0.03))],
            One(Edi).Tippers.Select(tipper => (tipper.Frequency, tipper.X!.Value)));

    [Fact]
    public void A_variance_is_that_of_the_complex_number()
    {
        var station = One(Edi);
        Near(4, station.Values[0].RhoAError);
        Near(double.RadiansToDegrees(0.02), station.Values[0].PhaseError);
        Near(0.02, station.Tippers[0].XError);
    }

    [Fact]
    public void An_error_that_is_zero_or_absent_is_unknown() =>
        Assert.All(One(Edi).Values.Skip(1), value => Assert.Equal((null, null), (value.RhoAError, value.PhaseError)));

    [Fact]
    public void A_rotation_is_recorded_and_neither_it_nor_the_layout_is_applied()
    {
        var station = One(Edi.With(">ZROT //3\n  0 0 0", ">ZROT //3\n  30 30 40").With("AZM=0", "AZM=18"));
        Assert.Equal([30, 30, 30, 40], station.Values.Select(station.AzimuthOf));
        Assert.Equal([30, 30, 40], station.Tippers.Select(tipper => tipper.Azimuth));
        Assert.Equal(One(Edi).Values, station.Values.Select(value => value with { Rotation = 0 }));
    }

    [Theory]
    [InlineData("ROT=NONE", 18)]
    [InlineData("ROT=NORTH", 0)]
    [InlineData("ROT=12.5", 12.5)]
    public void A_block_may_name_its_frame(string option, double azimuth) =>
        Assert.Equal(azimuth, One(Edi.With("ROT=ZROT", option).With("AZM=0", "AZM=18")).Azimuth);

    [Fact]
    public void Geographic_axes_with_a_rotation_are_reported() =>
        Says(Read(Edi.With("ELEV=250", "COORDINATE_SYSTEM=geographic").With(">ZROT //3\n  0", ">ZROT //3\n  347.5")).Warnings, "347.5");

    [Fact]
    public void A_tipper_needs_no_impedance()
    {
        var station = One(Impedances().Replace(Edi, ""));
        Assert.Empty(station.Values);
        Assert.Equal(One(Edi).Tippers.AsEnumerable(), station.Tippers);
    }

    [Theory]
    [InlineData("40 50 -120", new[] { -140.0, -130, 60 })]
    [InlineData("-140 -130 60", new[] { -140.0, -130, 60 })]
    public void A_folded_yx_phase_goes_back_to_the_third_quadrant(string stored, double[] phases) => Assert.Equal(
        phases,
        One(Impedances().Replace(Edi, "").With(">END", $">RHOYX //3\n1 2 3\n>PHSYX //3\n{stored}\n>END"))
            .Values.Select(value => value.Phase!.Value));

    [Fact]
    public void Spectra_give_the_transfer_functions_and_errors_that_made_them()
    {
        var station = One(Spectra);
        Assert.Equal([ImpedanceComponent.Xy, ImpedanceComponent.Yx], station.Values.Select(value => value.Component));
        Assert.All(station.Values, value => Near(100, value.RhoA));
        Near(Phase, station.Values[0].Phase);
        Near(Phase - 180, station.Values[1].Phase);
        Near(4, station.Values[0].RhoAError);
        Assert.Equal((10, new Complex(0, 0.25)), (station.Azimuth, station.Tippers[0].X));
    }

    [Fact]
    public void The_error_from_remote_reference_spectra_is_the_scatter_of_the_estimates()
    {
        var random = new Random(1);
        Complex Noise() => Complex.FromPolarCoordinates(Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());
        Complex[] Sample(Complex hx, Complex hy) =>
        [
            hx + 0.3 * Noise(), hy + 0.3 * Noise(), Noise(), new Complex(30, 40) * hy + 20 * Noise(), Noise(),
            hx + new Complex(0, 2) * hy, 3 * hy + 2 * Noise(),
        ];
        string Block(List<Complex[]> samples) => ">SPECTRA FREQ=5 AVGT=200 //49\n" + string.Join(' ',
            from i in Enumerable.Range(0, 7)
            from j in Enumerable.Range(0, 7)
            select samples.Average(c =>
                i >= j ? (c[i] * Complex.Conjugate(c[j])).Real : (c[j] * Complex.Conjugate(c[i])).Imaginary)) + "\n";
        var blocks = Enumerable.Range(0, 400).Select(_ => Block([.. Enumerable.Range(0, 200).Select(_ => Sample(Noise(), Noise()))]));
        var head = Spectra[..Spectra.IndexOf(">SPECTRA F", StringComparison.Ordinal)].With("//5", "//7")
            .With("14.001 15.001", "14.001 15.001 11.001 12.001");
        var values = One(head + string.Concat(blocks)).Values;

        foreach (var (component, truth) in new[] { (ImpedanceComponent.Xy, new Complex(30, 40)), (ImpedanceComponent.Xx, 0) })
        {
            var misfits = values.Where(value => value.Component == component)
                .Select(value => (value.Impedance!.Value - truth * StationDraft.FieldUnit).Magnitude / value.ImpedanceError!.Value);
            Assert.InRange(Math.Sqrt(misfits.Average(misfit => misfit * misfit) / 2), 0.9, 1.1);
        }
    }

    [Theory]
    [InlineData(">FREQ //3", ">FREQ //2000000000", "promises")]
    [InlineData("30 60 120", "30 sixty 120", "line 15")]
    [InlineData("//3\n  40 80 160", "//2\n  40 80", "2 numbers for 3")]
    [InlineData(">ZXYI", ">OTHER", "only one of")]
    [InlineData("5 20 20", "5 -20 20", "not a frequency")]
    [InlineData(">END", ">END\n>HEAD", "twice")]
    public void A_broken_file_is_refused(string right, string wrong, string words) => Refuses(Edi.With(right, wrong), words);

    [Theory]
    [InlineData(">A\n", 30_000, "blocks")]
    [InlineData("1 ", 30_000, "more than")]
    [InlineData(" ", 11 << 20, "10 MB")]
    public void A_file_past_a_limit_is_refused(string piece, int count, string words) =>
        Refuses(">HEAD\n>FREQ\n" + string.Concat(Enumerable.Repeat(piece, count)), words);

    [Fact]
    public void One_station_as_spectra_and_as_impedances_reads_alike()
    {
        var stations = DataFiles.Read(Path.Combine(Repository.Shared("field-data/edi"), "15125A_*.edi")).Stations;
        Assert.Equal([240, 240], stations.Select(station => station.Values.Length));
        Assert.All(stations[0].Values.Zip(stations[1].Values), pair =>
            Near(0, (pair.First.Impedance / pair.Second.Impedance - 1)?.Magnitude, 1e-3));
    }

    [GeneratedRegex(">Z[XY][^>]*")]
    private static partial Regex Impedances();
}
