using System.Globalization;
using System.Text;
using EmCluster.Formats;
using EmCluster.Jobs;
using static EmCluster.Testing.Gzip;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

/// <summary>Files as people and their programs really keep them.</summary>
public sealed class SavedFilesTests : IDisposable
{
    private const string Simulate = """
        { "kind": "simulate", "earth": { "layers": [ { "resistivity": 100 } ] }, "frequencies": [1],
          "sources": [ { "name": "p", "type": "plane-wave" } ], "receivers": "d.csv" }
        """;

    private const string Transfer = """{ "kind": "gds-transfer", "data": "d.csv" }""";
    private const string Currents = """{ "kind": "gds-currents", "data": "d.csv", "region": { "cells": [3, 2] } }""";

    private static readonly Encoding Cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_link_is_read_as_the_whole_of_its_file_and_a_broken_one_costs_no_other()
    {
        folder.Write("store/table.csv", Table);
        Directory.CreateDirectory(folder["in"]);
        File.CreateSymbolicLink(folder["in/a.csv"], "../store/table.csv");
        File.CreateSymbolicLink(folder["in/b.edi"], "gone.edi");
        var data = DataFiles.Read(folder["in"]);
        Assert.Equal([2, 1], data.Stations.Select(station => station.Values.Length));
        Assert.All(data.Unreadable, fault => Assert.EndsWith("b.edi", fault.Place, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Simulate, "name,x,y\nNAME,0,0")]
    [InlineData(Transfer, "station,t,x,y,z\nNAME,0,1,2,3\nNAME,60,1,2,3\n")]
    [InlineData(Currents, "profile,period,x,bz\nNAME,60,0,1\nNAME,60,900,-1")]
    [InlineData("""{ "kind": "invert", "data": "d.csv", "layerCount": 2 }""", "station,f,rho\nNAME,1,9\nNAME,10,9")]
    public void A_name_in_another_code_page_draws_one_warning_and_a_remark_in_it_none(string job, string table)
    {
        int Warnings(string text) => new JobRun(Package(Encoding.UTF8.GetBytes(job), Cyrillic.GetBytes(text))).Outcome.Warnings
            .Count(warning => warning.StartsWith("d.csv is not UTF-8", StringComparison.Ordinal));
        Assert.Equal((1, 0), (Warnings(table.With("NAME", "Пикет")), Warnings("# Пикет\n" + table)));
    }

    [Fact]
    public void A_job_in_another_code_page_says_so_whether_it_runs_or_not()
    {
        JobPackage Saved(string job) => Package(Cyrillic.GetBytes(job), "x,y\n0,0"u8.ToArray());
        Says(Saved(Simulate.With("\"p\"", "\"Волна\"")).FileWarnings, "job.json is not UTF-8");
        Says(Saved(Simulate.With("\"p\"", "\"Волна\"")).FileWarnings, "--encoding");
        Says([Assert.Throws<InputException>(() => Saved(Simulate.With("d.csv", "Пикеты.csv"))).Mend], "Save job.json as UTF-8");
    }

    [Theory]
    [InlineData("windows-1251", 1251, "Пикет")]
    [InlineData("cp1250", 1250, "Łąka")]
    [InlineData("1253", 1253, "Θήρα")]
    [InlineData("Shift-JIS", 932, "表ソ")]
    [InlineData("GBK", 936, "测点")]
    public void A_job_and_its_files_are_read_in_the_encoding_that_it_names_here_and_on_a_server(string named, int page, string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(page)!;
        foreach (var (job, table) in new[] { (Simulate, "name,x,y\nNAME,0,0"), (Transfer, "station,t,x,y,z\nNAME,0,1,2,3\nNAME,60,1,2,3") })
        {
            var bytes = encoding.GetBytes(table.With("NAME", name));
            var here = Package(encoding.GetBytes(job.With("\"kind", $"\"title\": \"{name}\", \"encoding\": \"{named}\", \"kind")), bytes);
            var there = Package(here.Saved, bytes);
            var run = new JobRun(there);
            Assert.Equal((name, name), (here.Title, there.Title));
            Assert.DoesNotContain(run.Outcome.Warnings, warning => warning.Contains("UTF-8", StringComparison.Ordinal));
            Says(job == Simulate ? [run.Text("fields.csv")] : run.Outcome.Warnings, name);
        }
    }

    [Theory]
    [InlineData("klingon")]
    [InlineData("ibm037")]
    [InlineData("99999999")]
    public void An_encoding_that_is_unknown_or_changes_ASCII_is_refused(string name) => Assert.Equal(
        "encoding", Assert.Throws<InputException>(() => JobRun.Read($$"""{ "kind": "invert", "encoding": "{{name}}" }""")).Place);

    [Theory]
    [InlineData("Pe\u0301rez", "P\u00E9rez", true)]
    [InlineData("\u0438\u0306-1", "\u0439-1", true)]
    [InlineData("\u304B\u3099", "\u304C", true)]
    [InlineData("\u1112\u1161\u11AB", "\uD55C", true)]
    [InlineData("Vie\u0323\u0302t", "Vi\u1EC7t", true)]
    [InlineData("Pe\u0301rez", "Perez", false)]
    [InlineData("Pe\u0301rez", "Pe\u0300rez", false)]
    [InlineData("\u0438\u0306", "\u0438", false)]
    [InlineData("P\u00E8rez", "P\u00E9rez", false)]
    public void An_accent_that_is_stored_in_two_ways_is_one_name_in_one_file_or_across_two(string one, string other, bool isOne)
    {
        var stations = Read($"station,f,rho\n{one},1,5\n{other},2,5").Stations;
        var sources = Read(("a", $"source,f,rho\n{one},1,5"), ("b", $"source,f,rho\n{other},1,5")).Stations
            .Select(station => station.Values[0].Source).Distinct().ToList();
        Assert.Equal((isOne ? 1 : 2, isOne ? 1 : 2), (stations.Length, sources.Count));
        Assert.Equal((other, one), (sources[^1], One($"station,f,rho\n{one},1,5").Name));
    }

    [Theory]
    [InlineData("Total,1,7", true)]
    [InlineData("Average,8,40", true)]
    [InlineData("Average,2,15\nAverage,3,16", true)]
    [InlineData("Total,4,30", false)]
    [InlineData("Average,2,15", false)]
    [InlineData("Total,,31", false)]
    public void A_row_that_is_named_like_a_sum_is_refused_only_if_it_is_one(string rows, bool isStation)
    {
        var table = $"station,f,rho\na,1,10\na,3,20\n{rows}";
        if (isStation)
        {
            Assert.StartsWith(Read(table).Stations[1].Name, rows, StringComparison.Ordinal);
        }
        else
        {
            Refuses(table, "sum up");
        }
    }

    [Fact]
    public void A_job_and_a_data_file_that_are_taken_for_each_other_are_sent_to_their_commands()
    {
        Says([Assert.Throws<InputException>(() => JobRun.Read(KeywordAvg)).Mend], "emcluster invert");
        Says([Assert.Throws<InputException>(() => Read("// mine\n" + Simulate)).Mend], "emcluster run");
    }

    [Theory]
    [InlineData("invert")]
    [InlineData("analyze")]
    public void A_missing_data_file_is_told_by_its_key_and_where_paths_start(string kind)
    {
        var fault = Assert.Throws<InputException>(() => JobRun.Read($$"""{ "kind": "{{kind}}", "data": ["gone.csv"] }"""));
        Assert.Matches(@"^data\[0\].*gone\.csv.*relative to the job file", fault.Message);
    }

    [Fact]
    public void A_value_that_is_near_no_known_one_is_given_the_list_and_no_guess() => Assert.StartsWith(
        "Use one of", Assert.Throws<InputException>(() => JobRun.Read("""{ "kind": "forward" }""")).Mend, StringComparison.Ordinal);

    [Fact]
    public void XML_is_read_in_the_code_page_that_it_declares()
    {
        var data = Read(Cyrillic.GetBytes(Xml.With("UTF-8", "windows-1251").With("X1", "Пикет")));
        Assert.Equal("Пикет", data.Stations[0].Name);
        Assert.Empty(data.Warnings);
    }

    [Theory]
    [InlineData("#DIV/0!,5")]
    [InlineData("#N/A,5")]
    [InlineData("#WERT!,5")]
    public void A_spreadsheets_error_at_the_start_of_a_row_is_no_comment(string row) => Refuses($"f,rho\n1,5\n{row}\n#2,5", "line 3");

    [Fact]
    public void Names_that_differ_only_in_case_draw_a_warning_and_padding_makes_no_other_name()
    {
        var data = Read("station,f,rho\nmill,1,5\nmill\0\0,2,5\nＭill.,4,5");
        Assert.Equal([2, 1], data.Stations.Select(station => station.Values.Length));
        Says(data.Warnings, "\"mill\" and \"Ｍill.\"");
    }

    [Fact]
    public void A_table_longer_than_its_top_is_read_to_its_end() =>
        Assert.Equal(2, One($"f,rho\n1,5\n{new string('\n', 1 << 20)}2,5").Values.Length);

    [Fact]
    public void A_grid_with_no_values_is_refused() => Assert.Throws<InputException>(() =>
        GridReader.Read(InputFile.FromBytes("g", "x,y,height\n0,0,\n0,1,\n1,0,\n1,1,"u8.ToArray()), GridReader.Height));

    [Fact]
    public void A_station_file_may_order_its_columns_but_not_set_thousands_apart()
    {
        var station = Read(("k.avg", KeywordAvg), ("k.stn", "elev,north,east,station\n300,9000,5000,100\n320,9000,5100,200")).Stations[0];
        Assert.Equal((9000, 5025, -305), (station.X, station.Y, station.Z));
        Assert.Throws<InputException>(() => Read(("k.avg", KeywordAvg), ("k.stn", "100,\"5,000.5\",\"9,000\",300")));
    }

    [Theory]
    [InlineData("2024-05-03 10:00", true)]
    [InlineData("2024-05-03T15:30:00+05:30", true)]
    [InlineData("03.05.2024 10:00:00", true)]
    [InlineData("3 May 2024 10:00", true)]
    [InlineData("03/05/2024 10:00", false)]
    public void A_date_is_read_unless_its_day_could_be_its_month(string text, bool isRead) =>
        Assert.Equal(isRead ? 1_714_730_400 : null, Timestamp.Read(text));

    [Fact]
    public void Seconds_with_a_mark_for_thousands_are_not_taken_for_decimals() => Assert.Equal(
        "samples: 2, of which 0 are gaps, to 1970-01-01 00:17:00 UTC",
        Checked("t;x;y;z\n960;20.000,5;2;3\n1.020;20.000,5;2;3"u8.ToArray()));

    [Fact]
    public void A_check_reads_a_record_to_its_end_and_finds_a_gzip_file_that_was_cut_short()
    {
        var rows = "t,x,y,z\n" + string.Concat(Enumerable.Range(0, 9000).Select(k => $"{k},{k * k % 977},2,3\n"));
        byte[] packed = [.. Packed(rows), .. Packed("9000,,,\n")];
        Assert.StartsWith("samples: 9,001, of which 1 are gaps", Checked(packed), StringComparison.Ordinal);
        Says([Assert.Throws<InputException>(() => Checked(packed[..^500])).Cause], "cut short");
        Says([Assert.Throws<InputException>(() => Checked(Packed(rows + "9000,x,2,3"))).Place], "line 9002");
    }

    [Theory]
    [InlineData(@"data\line1.csv")]
    [InlineData(@"data\new.csv")]
    public void A_path_with_backslashes_is_explained(string path) =>
        Says([Assert.Throws<InputException>(() => JobRun.Read(Simulate.With("d.csv", path))).Mend], "Write paths with /");

    [Fact]
    public void A_caller_with_a_decimal_comma_is_told_numbers_as_a_job_must_have_them_and_keeps_its_culture()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = culture;
        Refuses("f,rho\n1,-0.5", "-0.5 is not");
        Says([Assert.Throws<InputException>(() => JobRun.Read("""{ "kind": "invert", "targetRms": 0 }""")).Mend], "from 0.001");
        Assert.Same(culture, CultureInfo.CurrentCulture);
    }

    private static JobPackage Package(byte[] job, byte[] table) =>
        JobPackage.FromUploads(InputFile.FromBytes("job.json", job), [InputFile.FromBytes("d.csv", table)]);

    private static string Checked(byte[] record) => Package(Encoding.UTF8.GetBytes(Transfer), record).DescribeInFull()[^1];
}
