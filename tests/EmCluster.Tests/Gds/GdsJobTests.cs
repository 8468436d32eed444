using System.Globalization;
using System.Numerics;
using System.Text;
using EmCluster.Benchmarks.Gds;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Jobs.GdsCurrents;
using EmCluster.Jobs.GdsTransfer;

namespace EmCluster.Tests.Gds;

public class GdsJobTests
{
    private const string Profiles = """
        profile,period,x,bx_re,bx_im,bz_re,bz_im,bx_error,bz_error
        A,600,0,-2.1,-1.0,4.9,2.4,0.1,0.1
        A,600,20000,-6.1,-3.0,7.0,3.5,0.1,0.1
        A,600,40000,-13.3,-6.6,-3.5,-1.7,0.1,0.1
        A,600,60000,-3.7,-1.8,-6.2,-3.1,0.1,0.1
        """;

    private const string Transfer = """
        station,period,output,input,re,im,error,x,y,normal,reference_x,reference_y
        a,600,z,x,-0.3,0.1,0.01,0,0,reference,-90000,0
        a,600,z,y,0.1,0,0.01,0,0,reference,-90000,0
        b,600,z,x,0.3,-0.1,0.01,20000,0,reference,-90000,0
        b,600,z,y,-0.1,0,0.01,20000,0,reference,-90000,0
        """;

    [Theory]
    [InlineData("\"reference\": \"REF\"", 300)]
    [InlineData("\"normal\": \"array\"", 500)]
    [InlineData("\"normal\": \"none\"", 500)]
    public void Magnetograms_lead_to_the_strike_and_depth_of_their_current_by_any_normal_field(string normal, double within)
    {
        var folder = Example("gds-array");
        var document =
            File.ReadAllText(Path.Combine(folder, "job.json")).Replace("\"reference\": \"REF\"", normal, StringComparison.Ordinal);
        var transfer = new JobRun(JobPackage.FromDisk(InputFile.FromBytes("job.json", Encoding.UTF8.GetBytes(document)), folder).Job);

        var result = Shown(Currents("\"periods\": [1200], \"errorFloor\": { \"tipper\": 0.01 }", transfer.Text("transfer.csv")));

        var (line, frame) = (result.Image.Lines[0], result.Set.Frame!);
        Assert.Equal(200, frame.Strike, 1.5);
        Assert.InRange(double.Hypot(line.X - frame.FromMap(0, 40_000).X, line.Z - 15_000), 0, within);
        Assert.Equal(5, ((TransferOutcome)transfer.Outcome).Stations.Sum(station => station.Overview.Spikes));
    }

    [Fact]
    public void Parkinson_arrows_point_at_the_conductor_and_the_ellipses_give_its_strike()
    {
        var run = JobRun.OfFile(Path.Combine(Example("gds-array"), "job.json"));

        double Azimuth(string station) =>
            Number(run.Table("arrows.csv").First(row => row["station"] == station && row["period"] == "1200")["real_azimuth"]);
        Assert.Equal(110, Azimuth("W2"), 3.0);
        Assert.Equal(290, Azimuth("E2"), 3.0);
        Assert.All(run.Table("array.csv"), row => Assert.InRange(double.Hypot(Number(row["strike"]) - 20, Number(row["dip"])), 0, 1.5));
    }

    [Fact]
    public void The_current_in_Stinsons_block_is_placed_within_3_km_of_its_centre()
    {
        var anomaly = JobRun.OfFile(Path.Combine(Example("gds-stinson"), "job.json")).Text("anomaly.csv");

        var run = JobRun.Of(File.ReadAllText(Path.Combine(Example("gds-stinson"), "currents.json")), ("anomaly.csv", anomaly));

        var line = Assert.Single(Shown(run).Image.Lines);
        Assert.InRange(double.Hypot(line.X, line.Z - 35_000), 0, 3000);
    }

    [Fact]
    public void The_Cascades_have_a_current_between_CAF33_and_CAF36()
    {
        var result = Shown(Shared("field-data/edi", """{ "kind": "gds-currents", "data": "cafe-mt", "periods": [300] }"""));

        double At(string name) => result.Set.Profile.Stations.Single(station => station.Name == name).X;
        Assert.InRange(result.Image.Rms, 0, 2);
        Assert.Contains(result.Image.Peaks, peak => peak.X > At("CAF33") && peak.X < At("CAF36"));
        Assert.Contains(result.Image.Lines, line => line.X > At("CAF33") && line.X < At("CAF36"));
    }

    [Fact]
    public void The_EMTF_synthetic_series_have_their_known_tipper()
    {
        var rows = Shared(
            "field-data/emtf-synthetic",
            """{ "kind": "gds-transfer", "data": { "file": "*.asc", "interval": 1 }, "periods": [10, 30, 100, 300] }""")
            .Table("transfer.csv");

        Assert.Equal(16, rows.Count);
        Assert.All(rows, row => Assert.InRange(
            (new Complex(Number(row["re"]), Number(row["im"])) - (row["input"] == "x" ? 0.25 : new Complex(0, 0.25))).Magnitude, 0, 0.02));
    }

    [Fact]
    public void Data_that_cannot_be_fitted_flag_the_job_and_every_row()
    {
        var run = Currents("", TableOf(new(26_400, 12_200), new(53_900, 13_300, 800, 180)));

        Assert.True(run.Outcome.Flagged);
        Assert.Contains("cannot be fitted", run.Outcome.Warnings[0], StringComparison.Ordinal);
        Assert.All(run.Table("peaks.csv").Concat(run.Table("fit.csv")), row => Assert.Equal("unfitted", row["status"]));
    }

    [Fact]
    public void Separation_removes_a_current_overhead_and_warns()
    {
        var run = Currents("\"separate\": true", TableOf(new(36_000, 12_000), new(44_000, -10_000, 400)));

        Assert.InRange(Conductor.Miss([new(36_000, 12_000)], Shown(run).Image.Lines.Select(line => (line.X, line.Z))), 0, 1000);
        Assert.Equal(42, run.Table("separation.csv").Count);
        Assert.Contains(run.Outcome.Warnings, warning => warning.Contains("Hilbert", StringComparison.Ordinal));
    }

    [Fact]
    public void The_tables_hold_densities_that_add_up_to_the_current_and_weights_that_add_up_to_one()
    {
        var run = JobRun.OfFile(Path.Combine(Example("gds-two-currents"), "job.json"));

        var densities = run.Table("currents.csv").Where(row => row["period"] == "600").ToList();
        var total = new Complex(densities.Sum(row => Number(row["j_re"])), densities.Sum(row => Number(row["j_im"]))) * 2500 * 1250;
        Assert.Equal(1024, densities.Count);
        Assert.InRange(
            (total - Complex.FromPolarCoordinates(1000, Math.PI / 9) - Complex.FromPolarCoordinates(500, 1.134)).Magnitude, 0, 250);
        Assert.Equal(4, run.Table("averaging.csv").Sum(row => Number(row["weight"])), 1e-6);
    }

    [Fact]
    public void A_period_that_the_record_is_too_short_for_flags_the_job()
    {
        var run = Shared("field-data/iaga2002/minute", """{ "kind": "gds-transfer", "data": "bou201411*", "periods": [300, 86400] }""");

        Assert.True(run.Outcome.Flagged);
        Assert.Contains("no estimate at 86400 s", run.Outcome.Warnings[0], StringComparison.Ordinal);
        Assert.Equal(["300", "300"], run.Table("transfer.csv").Select(row => row["period"]));
    }

    [Theory]
    [InlineData("\"region\": { \"z\": [-5, 100] }", "region.z[0]")]
    [InlineData("\"region\": { \"x\": [5, 5] }", "region.x")]
    [InlineData("\"region\": { \"cells\": [1000, 1000] }", "region")]
    [InlineData("\"resolution\": { \"points\": [[0, 900000]] }", "resolution.points[0]")]
    [InlineData("\"strike\": 10", "strike")]
    [InlineData("\"periods\": [5]", "data")]
    [InlineData("\"skipStations\": [\"x\"]", "skipStations[0]")]
    [InlineData("\"referenceX\": 0, \"separate\": true", "separate")]
    public void A_bad_key_of_gds_currents_is_named(string keys, string place) =>
        Assert.Equal(place, Assert.Throws<InputException>(() => Currents(keys, Profiles)).Place);

    [Theory]
    [InlineData("\"reference\": \"b\"", "reference")]
    [InlineData("\"reference\": \"a\"", "reference")]
    [InlineData("\"normal\": \"array\"", "normal")]
    [InlineData("\"periods\": [100]", "periods")]
    [InlineData("\"verticalInput\": true", "verticalInput")]
    public void A_bad_key_of_gds_transfer_is_named(string keys, string place) => Assert.Equal(
        place,
        Assert.Throws<InputException>(() =>
            JobRun.Read($$"""{ "kind": "gds-transfer", "data": "a.csv", {{keys}} }""", ("a.csv", "t,x,y,z\n0,1,2,3\n60,1,2,3"))).Place);

    [Theory]
    [InlineData(Profiles)]
    [InlineData(Transfer)]
    public void Mutated_tables_are_inverted_or_refused(string sample) => Fuzzer.Run(sample, bytes =>
    {
        var document = """{ "kind": "gds-currents", "data": "data.csv", "region": { "cells": [6, 4] } }"""u8;
        var job = JobPackage.FromUploads(InputFile.FromBytes("job.json", document.ToArray()), [InputFile.FromBytes("data.csv", bytes)]).Job;
        Assert.NotEmpty(new JobRun(job).Outcome.Summary.ToJsonString());
    });

    private static string Example(string name) => Path.Combine(Repository.Root, "examples", name);

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static SetResult Shown(JobRun run) => ((CurrentsOutcome)run.Outcome).Shown.Single();

    private static JobRun Currents(string keys, string table) =>
        JobRun.Of($$"""{ "kind": "gds-currents", "data": "data.csv", {{keys}} }""", ("data.csv", table));

    private static JobRun Shared(string folder, string document) =>
        new(JobPackage.FromDisk(InputFile.FromBytes("job.json", Encoding.UTF8.GetBytes(document)), Repository.Shared(folder)).Job);

    private static string TableOf(params Conductor[] conductors) => "period,x,bx,bz,bx_error,bz_error\n" + string.Concat(
        Conductor.Profile(Conductor.Stations, 0.01, null, conductors).Stations
            .Select(at => $"600,{at.X},{at.Bx!.Value.Real},{at.Bz!.Value.Real},{at.Bx.Error},{at.Bz.Error}\n"));
}
