using System.Numerics;
using System.Text;
using EmCluster.Formats;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class DataFilesTests
{
    [Theory]
    [InlineData("station,x,y,z,frequency,component,rho_a,rho_a_error,phase,phase_error\ns,7,8,-9,5,yx,100,4,-90,9")]
    [InlineData("Site;x;Easting;Northing;Elev (m);Period (ms);Comp;App. Res. (Ω·m);Rho err (%);Phase (rad);Phase err\n"
        + "s;0;8;7;9;200;EyHx;100;4;-1,570796327;0,15707963268")]
    [InlineData("stn north east elevation freq rho_yx rho_yx_err phase_yx_mrad phase_err_yx_deg\ns 7 8 9 5 100 4% 4712.38898 9")]
    public void A_spreadsheet_reads_like_our_table(string text)
    {
        var station = One(text);
        var value = station.Values.Single();
        Assert.Equal(("s", 7, 8, -9, ImpedanceComponent.Yx), (station.Name, station.X, station.Y, station.Z, value.Component));
        Assert.All(
            new double?[] { value.Frequency, value.RhoA, value.RhoAError, value.Phase, value.PhaseError }.Zip([5, 100, 4, -90, 9]),
            pair => Near(pair.Second, pair.First));
    }

    [Fact]
    public void Stations_are_known_by_line_and_name_and_keep_their_own_frequencies() => Assert.Equal(
        ["1 a 5 10", "2 a 5"],
        Read(Table).Stations.Select(s => $"{s.Line} {s.Name} {string.Join(' ', s.Values.Select(value => value.Frequency))}"));

    [Theory]
    [InlineData("a,2,,", "a,1,900,", "elsewhere")]
    [InlineData(",45,", ",785,", "mrad")]
    [InlineData(",100,4,", ",-0.3,4,", "logarithm")]
    [InlineData(",100,4,", ",100,-4,", "negative")]
    [InlineData(",yx,", ",TE,", "not a component")]
    [InlineData(",5,xy", ",0,xy", "above zero")]
    [InlineData("rho_a,", "log10(rho),", "no column rho_a")]
    public void A_doubtful_table_is_refused(string right, string wrong, string words) => Refuses(Table.With(right, wrong), words);

    [Fact]
    public void A_column_that_was_not_understood_is_named() => Says(Read(Table.With("phase_error", "phase_eror")).Notes, "phase_eror");

    [Theory]
    [InlineData("x,y,f,rho\n497563,3180702,1,1", "UTM easting")]
    [InlineData("f,rho,phase\n1,1,0.7\n2,1,0.7\n3,1,0.8\n4,1,0.8\n5,1,0.9", "radians")]
    public void A_likely_misunderstanding_draws_a_warning(string text, string words) => Says(Read(text).Warnings, words);

    [Fact]
    public void A_stray_byte_spoils_no_other_letter_and_draws_a_warning()
    {
        var data = Read([.. "station,f,rho\nMühle "u8, 0xE9, .. ",1,1"u8]);
        Assert.Equal("Mühle é", data.Stations[0].Name);
        Says(data.Warnings, "not UTF-8");
    }

    [Fact]
    public void A_stated_zone_gives_latitudes_that_project_back()
    {
        var located = StationMap.Locate(Read("northing,easting,f,rho\n3180702,497563,1,1"), new(49)).Stations[0];
        var again = One(Edi.With("47:30:00  LONG=-123:00:00", $"{located.Latitude} LONG={located.Longitude}"));
        Near(3180702, again.X, 1e-10);
        Near(497563, again.Y, 1e-10);
        Assert.Throws<InputException>(() => StationMap.Locate(Read(Table), new(49)));
    }

    [Fact]
    public void A_field_table_keeps_errors_and_heights()
    {
        var rows = Read(Samples.FieldTable).Fields;
        Assert.Equal(("coil", "r1", 900, 30, null), (rows[0].Source, rows[0].Receiver, rows[0].Frequency, rows[0].Height, rows[0].Z));
        Assert.Equal(new(FieldComponent.MagneticZ, new(1e-6, -2e-7), 1e-9), rows[0].Values.Single());
        Assert.Equal(new Complex(0.5, 0.25), rows[1][FieldComponent.ElectricX]?.Value);
    }

    [Fact]
    public void In_a_folder_a_broken_file_costs_no_other_and_a_readme_is_passed_over()
    {
        var data = Read(("README", "Our stations, by frequency."), ("a.txt", Edi), ("b.edi", Edi[..200]), ("c.edi", Xml));
        Assert.Equal(["A 1", "X1"], data.Stations.Select(station => station.Name));
        Assert.StartsWith("b.edi", data.Unreadable.Single().Place, StringComparison.Ordinal);
        Says(data.Notes, "README");
    }

    [Fact]
    public void Stations_of_one_name_in_two_files_stay_apart()
    {
        var data = Read(("a.edi", Edi), ("b.edi", Edi));
        Assert.Equal(["A 1", "A 1~2"], data.Stations.Select(station => station.Name));
        Says(data.Warnings, "A 1~2");
    }

    [Theory]
    [InlineData(-120.1, -119.9)]
    [InlineData(179.9, -179.9)]
    public void Stations_across_a_boundary_share_a_zone(double west, double east)
    {
        var data = Read($"station,lat,lon,f,rho\na,-0.01,{west},1,1\nb,0.01,{east},1,1");
        Near(22_264, data.Stations[1].Y - data.Stations[0].Y, 2e-3);
        Near(2_211, data.Stations[1].X - data.Stations[0].X, 2e-3);
        Says(data.Notes, $"zone {data.Zone}");
    }

    [Fact]
    public void Tables_that_were_converted_in_different_zones_come_into_one()
    {
        string Converted(double east) =>
            Written(DataFiles.WriteSoundings, Read($"station,lat,lon,f,rho\nat {east},0.5,{east},1,1").Stations);
        var stations = Read(("a", Converted(-120.1)), ("b", Converted(-119.9))).Stations;
        Near(22_264, stations[1].Y - stations[0].Y, 2e-3);
    }

    [Theory]
    [InlineData(Edi)]
    [InlineData(Xml)]
    [InlineData(Table)]
    [InlineData(KeywordAvg)]
    public void Tables_read_back_as_they_were_written(string sample)
    {
        var stations = Read(sample.Replace(">ZROT //3\n  0 0 0", ">ZROT //3\n  5 5 9", StringComparison.Ordinal)).Stations;
        var again = Read(("a", Written(DataFiles.WriteSoundings, stations)), ("b", Written(DataFiles.WriteTippers, stations))).Stations;
        Assert.Equal(stations.Select(Summary), again.Select(Summary));
    }

    [Theory]
    [InlineData(Edi, ">ZROT //3\n  0 0 0", ">ZROT //3\n  5 7 9")]
    [InlineData(Edi, "47:30:00", "-0:59:59.9999")]
    [InlineData(Spectra, "DATAID=S", "DATAID=S")]
    [InlineData("station,line,x,y,azimuth,length,source,f,rho,phase\n'=a,L 1,1.5,2.5,30,50,tx,5,100,45", "tx", "unknown")]
    [InlineData("station,line,x,y,azimuth,length,source,f,rho,phase\n'=a,L 1,1.5,2.5,30,50,tx,5,100,45", ",45", ",")]
    public void EDI_reads_back_as_it_was_written(string sample, string old, string replacement)
    {
        var stations = Read(sample.With(old, replacement)).Stations;
        Assert.Equal(stations.Select(Summary), Read(EdiFiles(stations)).Stations.Select(Summary));
    }

    [Fact]
    public void A_determinant_is_written_as_a_layered_earths_tensor()
    {
        var station = One(EdiFiles(Read("f,comp,rho,phase\n1,det,10,40").Stations).Single().Text);
        Assert.Equal([40, -140], station.Values.Select(value => Math.Round(value.Phase!.Value, 6)));
    }

    [Fact]
    public void Any_station_name_gives_a_plain_file_name_of_its_own()
    {
        string[] names = ["../../a", "..\\..\\A", "nul", "-rf", "x\"\n>END", new('n', 150)];
        var files = EdiFiles(names.Select(name => One(Edi) with { Name = name }));
        Assert.Equal(
            ["______a.edi", "______A-2.edi", "_nul.edi", "_-rf.edi", "x___END.edi", new string('n', 60) + ".edi"],
            files.Select(file => file.Name));
        Assert.All(files, file => Assert.Equal(4, One(file.Text).Values.Length));
    }

    [Theory]
    [InlineData(Edi)]
    [InlineData(Spectra)]
    [InlineData(Xml)]
    [InlineData(LegacyAvg)]
    [InlineData(KeywordAvg)]
    [InlineData(Table)]
    [InlineData(Samples.FieldTable)]
    public void A_mutated_file_is_refused_or_can_be_mended_and_written(string sample) => Fuzzer.Run(sample, bytes =>
    {
        var stations = Polarity.Mend(Read(bytes).Stations).Stations;
        DataFiles.WriteSoundings(Stream.Null, stations);
        DataFiles.WriteEdi(_ => Stream.Null, stations);
    });

    [Fact]
    public void A_mutated_station_file_is_read_or_refused() =>
        Fuzzer.Run(Stn, bytes => Read(("k.avg", KeywordAvg), ("k.stn", Encoding.UTF8.GetString(bytes))));

    [Theory]
    [InlineData(GridReaderTests.Raster)]
    [InlineData(GridReaderTests.Table)]
    public void A_mutated_grid_is_read_or_refused(string sample) => Fuzzer.Run(sample, bytes =>
    {
        var grid = GridReader.Read(InputFile.FromBytes("grid", bytes), GridReader.Height);
        _ = new Earth.GridRelief(0, grid.X, grid.Y, grid.Complete(GridReader.Height));
    });

    private static string Written(Action<Stream, IEnumerable<Station>> write, IEnumerable<Station> stations)
    {
        var stream = new MemoryStream();
        write(stream, stations);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    [Fact]
    public void Rows_with_only_a_resistivity_or_only_a_phase_come_through_EDI_beside_whole_ones()
    {
        var station = One(EdiFiles(Read("f,comp,rho,phase\n4,xy,10,40\n2,xy,20,\n1,xy,,50").Stations).Single().Text);

        Assert.Equal(
            [(4, 10, 40), (2, 20, -1), (1, -1, 50)],
            station.Values.Select(value => (value.Frequency, Math.Round(value.RhoA ?? -1, 4), Math.Round(value.Phase ?? -1, 4))));
    }

    private static (string Name, string Text)[] EdiFiles(IEnumerable<Station> stations)
    {
        OrderedDictionary<string, MemoryStream> files = [];
        DataFiles.WriteEdi(name => files[name] = new(), stations);
        return [.. files.Select(file => (file.Key, Encoding.UTF8.GetString(file.Value.ToArray())))];
    }

    /// <summary>All that a station holds, to seven digits and in order of frequency.</summary>
    private static string Summary(Station s) => string.Join('\n', [
        $"{s.Line}|{s.Name}|{s.X:G7} {s.Y:G7} {s.Z:G7} {s.Latitude:G7} {s.Longitude:G7} {s.Length} {s.IsControlledSource}",
        .. s.Values.OrderBy(v => v.Frequency).Select(v =>
            $"{v.Source} {v.Frequency:G7} {v.Component} {s.AzimuthOf(v)} {v.RhoA:G7} {v.RhoAError:G7} {v.Phase:G7} {v.PhaseError:G7}"),
        .. s.Tippers.OrderBy(t => t.Frequency).Select(t =>
            $"{t.Frequency:G7} {t.Azimuth} {t.X + 0.0:G7} {t.Y + 0.0:G7} {t.XError:G7} {t.YError:G7}")]);
}
