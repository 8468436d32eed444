using System.Numerics;
using System.Text;
using EmCluster.Formats;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

/// <summary>What is written for other programs.</summary>
public class ExportTests
{
    // A strike of 30°, with TE at 100 Ω·m and TM at 25, in that frame at a and in one turned by 90° at b.
    private const string Line = """
        station,lat,lon,azimuth,freq,zxx_re,zxx_im,zxy_re,zxy_im,zxy_err,zyx_re,zyx_im,zyx_err,zyy_re,zyy_im,tx_re,tx_im,ty_re,ty_im
        site a,45,9,30,5,1e-9,0,30,40,1,-15,-20,1,1e-9,0,0,0,0.2,0.1
        b,44.9955,9.011,120,5,1e-9,0,15,20,1,-30,-40,1,1e-9,0,0.2,0.1,0,0
        """;

    [Fact]
    public void A_turned_tensor_keeps_its_determinant_and_comes_back()
    {
        var random = new Random(3);
        var values = ImpedanceTensor.Components
            .Select(component => SoundingValue.FromImpedance(1, component, new(random.NextDouble(), random.NextDouble()))).ToList();
        static ImpedanceTensor Turn(IEnumerable<SoundingValue> tensor, double angle) =>
            ImpedanceTensor.Gather(ImpedanceTensor.Gather(tensor)[0].Turned(angle))[0];
        var turned = Turn(values, 37);
        Near(Turn(values, 0).Determinant()!.RhoA, turned.Determinant()!.RhoA);
        Assert.All(values.Zip(turned.Turned(-37)), pair => Near(0, (pair.First.Impedance - pair.Second.Impedance)?.Magnitude));
    }

    [Fact]
    public void ModEM_gets_one_frame_and_the_same_places()
    {
        var stations = Read(Line).Stations;
        var (again, warnings) = RoundTrip(stream => ModemWriter.Write(stream, stations));

        Assert.Equal(["site_a", "b"], again.Stations.Select(station => station.Name));
        Assert.All(stations.Zip(again.Stations), pair =>
        {
            Assert.InRange(double.Hypot((pair.First.X - pair.Second.X)!.Value, (pair.First.Y - pair.Second.Y)!.Value), 0, 0.02);

            // cos² 30°·TE + sin² 30°·TM, and the tipper of a conductor across 120°.
            var xy = pair.Second.Values.Single(value => value.Component == ImpedanceComponent.Xy);
            Near(0, (xy.Impedance / StationDraft.FieldUnit - new Complex(26.25, 35))?.Magnitude, 1e-5);
            Near(0, (pair.Second.Tippers[0].X + new Complex(0.1, 0.05))?.Magnitude, 1e-7);
        });
        Says(warnings, "have no error");
    }

    [Fact]
    public void MARE2DEM_gets_TE_and_TM_of_the_strike_across_the_line()
    {
        var (again, warnings) = RoundTrip(stream => EmdataWriter.Write(stream, Read(Line)));

        Near(30, again.Strike, 0.01);
        Says(warnings, "--strike");
        Assert.All(RoundTrip(stream => EmdataWriter.Write(stream, Read(Line), strike: 30)).Data.Stations, station =>
        {
            Assert.Equal([(100, 53.1301), (25, -126.8699)], station.Values.Select(value => (Rounded(value.RhoA), Rounded(value.Phase))));
            Assert.Equal(new Complex(0.2, 0.1), station.Tippers[0].Y);
        });
    }

    [Fact]
    public void MARE2DEM_s_own_fields_and_wires_come_back_as_they_were()
    {
        var data = Read(("L.emdata", EmdataTests.Sample.With("0  0  0  50", "10  5  30  50")), ("L.prfl", "0 -190\n2000 -390\n"));
        var again = RoundTrip(stream => EmdataWriter.Write(stream, data)).Data;

        static IEnumerable<string> Summary(SurveyData survey) => survey.Fields.SelectMany(row => row.Sensors.Select(value =>
            $"{row.Source} {row.Receiver} {row.X:F2} {row.Y:F2} {row.Z:F0} {row.Attitude} "
            + $"{value.Component} {value.Amplitude:G6} {value.Phase:G6}"));
        Assert.Equal(Summary(data), Summary(again));
        Assert.Equal(((Cable)data.Sources[0]).Points.AsEnumerable(), ((Cable)again.Sources[0]).Points);
    }

    [Fact]
    public void What_another_program_cannot_use_is_left_out_with_a_warning()
    {
        const string Others = "station,lat,lon,azimuth,source,f,rho,phase\nc,45,9.1,17,,1,5,45\nd,45,9.2,0,tx,1,5,45\ne,,,0,,1,5,45";
        var data = Read(("a", Line), ("b", Others));
        var (again, warnings) = RoundTrip(stream => EmdataWriter.Write(stream, data, strike: 30));

        Assert.Equal(2, again.Stations.Length);
        Assert.All(["only whole tensors", "controlled source", "needs positions"], words => Says(warnings, words));
    }

    [Fact]
    public void EDI_has_what_other_readers_need()
    {
        var stream = new MemoryStream();
        DataFiles.WriteEdi(_ => stream, Read(Edi.With("47:30:00", "-0:30:00")).Stations);

        Assert.All(
            [@"=exp(+ i\omega t)", " LAT=-0.50000000", "ACQBY=", "ACQDATE=", "FILEDATE=", "PROGVERS=", "PROGDATE=", "NFREQ=3"],
            key => Says([Encoding.UTF8.GetString(stream.ToArray())], key));
    }

    [Theory]
    [InlineData(Line)]
    [InlineData(EmdataTests.Sample)]
    [InlineData(JFileTests.Sample)]
    public void A_mutated_file_is_refused_or_can_be_written(string sample) => Fuzzer.Run(sample, bytes =>
    {
        var data = Read(bytes);
        EmdataWriter.Write(Stream.Null, data);
        ModemWriter.Write(Stream.Null, data.Stations);
    });

    private static double Rounded(double? value) => Math.Round(value!.Value, 4);

    private static (SurveyData Data, List<string> Warnings) RoundTrip(Func<Stream, List<string>> write)
    {
        var stream = new MemoryStream();
        var warnings = write(stream);
        return (Read(stream.ToArray()), warnings);
    }
}
