using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using EmCluster.Inversion.Forward;
using EmCluster.Jobs.Invert;
using EmCluster.Surveys;
using static EmCluster.Tests.Inversion.Synthetic;

namespace EmCluster.Tests.Jobs;

public class InvertJobTests
{
    private const string Sources = """ "sources": [{ "name": "tx", "type": "wire", "points": [[-750, 0], [750, 0]] }] """;

    private static readonly double[] Depths = [30, 70, 120, 230, 450, 800, 2000];
    private static readonly Station Good = Station("good", 0, 4000, ThreeLayers, Wire, 0.03);

    [Fact]
    public void The_reported_rms_is_that_of_the_predicted_table()
    {
        var run = Run(Sources, Good);
        var residuals = run.Table("predicted.csv").Zip(Good.Values).SelectMany(pair => new[]
        {
            Math.Log(Number(pair.First["rho_a"]) / pair.Second.RhoA!.Value) / 0.05,
            (Number(pair.First["phase"]) - pair.Second.Phase!.Value) / 1.43,
        });
        var fit = Assert.Single(run.Table("fit.csv"));
        Assert.Equal(("fitted", "30"), (fit["status"], fit["data_used"]));
        Assert.Equal(Math.Sqrt(residuals.Average(r => r * r)), Number(fit["rms"]), 1e-6);
        Assert.Equal("", run.Table("models.csv")[^1]["bottom"]);
        Assert.Empty(run.Outcome.Warnings);
    }

    [Theory]
    [InlineData(""" "transmitter": { "points": [[-750, 0], [750, 0]] } """)]
    [InlineData(""" "transmitter": { "offset": 4000, "length": 1500 } """)]
    public void A_transmitter_by_its_ends_or_its_offset_is_the_same_wire(string keys) =>
        AssertSameModels(Run(Sources, Good), Run(keys, Good));

    [Fact]
    public void A_station_with_no_position_does_not_move_the_others_to_the_middle_of_their_line()
    {
        const string Offset = """ "transmitter": { "offset": 4000, "length": 1500 } """;
        Station[] ends = [Station("south", -1500, 4000, ThreeLayers, Wire), Station("north", 1500, 4000, ThreeLayers, Wire)];
        AssertSameModels(Run(Sources, [.. ends, Good]), Run(Offset, [.. ends, Good with { X = null, Y = null }]));
    }

    [Fact]
    public void A_broadside_wire_lies_opposite_the_middle_of_a_field_table_too()
    {
        var rows = from x in Enumerable.Range(0, 3)
                   select $"tx,r{x},{1000 * x},4000,8,1e-6,1e-6,1e-5,0\n";
        var run = JobRun.Of(
            """{ "kind": "invert", "data": "f.csv", "transmitter": { "offset": 4000, "length": 1500 } }""",
            ("f.csv", "source,receiver,x,y,frequency,ex_re,ex_im,hy_re,hy_im\n" + string.Concat(rows)));
        var readings = ((InvertOutcome)run.Outcome).Stations.Select(station => station.Sounding.Observations[0].Reading!.Value);
        Assert.Equal(
            [-1000, 0, 1000],
            readings.Select(reading => reading.Receiver.Location.X - ((Cable)reading.Source).Points.Average(end => end.X)));
    }

    [Fact]
    public void The_end_of_the_near_field_comes_from_neighbours_on_the_ground_and_not_in_the_file()
    {
        var (near, far) = (Station("near", 0, 1500, ThreeLayers, Wire), Station("far", 0, 9000, ThreeLayers, Wire));
        var line = Enumerable.Range(0, 12).Select(i => (i < 7 ? near : far) with { Name = $"s{i}", X = 100 * i, Y = 0 }).ToList();
        static Dictionary<string, string> Cuts(IEnumerable<Station> stations) => Run(""" "model": "direct" """, [.. stations])
            .Table("fit.csv").ToDictionary(row => row["station"], row => row["near_field_up_to"]);
        Assert.Equal(2, Cuts(line).Values.Distinct().Count());
        Assert.Equal(Cuts(line), Cuts(line.OrderBy(station => station.Name, StringComparer.Ordinal)));
    }

    [Fact]
    public void A_survey_turned_on_the_map_gives_the_same_model()
    {
        var turned = Good with { X = -4000, Y = 0, Azimuth = 90 };
        AssertSameModels(Run(Sources, Good), Run(""" "transmitter": { "points": [[0, -750], [0, 750]] } """, turned));
    }

    [Fact]
    public void With_no_transmitter_the_near_field_is_left_out_and_a_warning_says_how_to_give_one()
    {
        var run = Run("", Good);
        var limit = Number(run.Table("fit.csv")[0]["near_field_up_to"]);
        Assert.InRange(limit, 4, 128);
        Assert.All(run.Table("predicted.csv"), row => Assert.True(Number(row["frequency"]) > limit));
        Assert.Contains(run.Outcome.Warnings, warning => warning.Contains($"up to {limit} Hz") && warning.Contains("--tx-offset"));
    }

    [Fact]
    public void A_noisy_station_takes_the_end_of_its_near_field_from_its_neighbours()
    {
        var line = Enumerable.Range(0, 5)
            .Select(i => Station($"s{i}", 40 * i, 4000, ThreeLayers, Wire, noise: i == 2 ? 0.9 : 0.01, seed: i));
        Assert.Single(Run("", [.. line]).Table("fit.csv").DistinctBy(row => row["near_field_up_to"]));
    }

    [Fact]
    public void A_reversed_dipole_is_mended_and_reported()
    {
        var run = Run(Sources, Good with { Values = [.. Good.Values.Select(value => value with { Phase = value.Phase + 180 })] });
        AssertSameModels(Run(Sources, Good), run);
        Assert.Contains("Ex was reversed", Assert.Single(run.Outcome.Warnings));
    }

    [Fact]
    public void A_ratio_that_the_geometry_makes_negative_is_not_mended()
    {
        var station = Station("oblique", 1300, 1500, Strata.Uniform(1e6), Wire);
        station = station with { Values = station.Values[..8] };
        Assert.Equal(PolarityFaults.ReversedX, Polarity.Mend(station).Faults);
        Assert.Empty(Run(Sources, station).Outcome.Warnings);
    }

    [Fact]
    public void Bad_stations_fail_with_their_causes_and_cost_no_other()
    {
        var wild =
            Good with { Name = "wild", Values = [.. Good.Values.Select((value, i) => value with { RhoA = i % 2 == 0 ? 1e-9 : 1e12 })] };
        var json = $$"""{ "kind": "invert", "data": ["data.csv", "torn.edi"], {{Sources}} }""";
        var run = JobRun.Of(
            json, Table(Good, Good with { Name = "lost", X = null }, Good with { Name = "onWire", Y = 0 }, wild), ("torn.edi", ">HEAD"));
        var fits = run.Table("fit.csv").ToDictionary(row => row["station"], row => row["status"]);
        Assert.Equal(["fitted", "failed", "failed", "failed"], [fits["good"], fits["lost"], fits["onWire"], fits["torn"]]);
        Assert.NotEqual("fitted", fits["wild"]);
        Assert.Contains("lies on source tx", run.Text("fit.csv"));
        Assert.True(run.Outcome.Flagged);
        Assert.StartsWith(Run(Sources, Good).Text("models.csv"), run.Text("models.csv"));
    }

    [Fact]
    public void A_full_tensor_is_inverted_as_its_determinant_within_the_chosen_band()
    {
        var natural = Station("mt", 0, 0, ThreeLayers, Natural);
        var tensor = natural with
        {
            Values = [.. natural.Values.SelectMany(xy => new[]
            {
                xy, xy with { Component = ImpedanceComponent.Yx, Phase = xy.Phase + 180 },
                xy with { Component = ImpedanceComponent.Xx, RhoA = 1e-6 }, xy with { Component = ImpedanceComponent.Yy, RhoA = 1e-6 },
            })],
        };
        var run = Run(""" "frequencyRange": [1, 64], "skipStations": ["2040"] """, tensor, tensor with { Name = "2040.0" });
        Assert.Equal(Enumerable.Repeat("det", 7), run.Table("predicted.csv").Select(row => row["component"]));
    }

    [Fact]
    public void Loop_loop_fields_in_the_air_give_back_their_layers()
    {
        var (earth, frequencies) = (new Strata([200, 15], [25]), Octaves(400, 5, 0.5));
        var fields = Fields(earth.ToEarth(), new MagneticDipole("coil", new(0, 0, -30), dip: 90), new("r", 8, 0, -30), frequencies);
        var rows = frequencies.Zip(fields, (frequency, field) =>
            $"coil,r,{frequency},8,0,-530,30,{field.H.Z.Real},{field.H.Z.Imaginary}\n");
        var run = JobRun.Of(
            """
            { "kind": "invert", "data": "f.csv", "model": "layers",
              "sources": { "name": "coil", "type": "magnetic-dipole", "x": 0, "y": 0, "z": -30, "dip": 90 } }
            """,
            ("f.csv", "source,receiver,frequency,x,y,z,height,hz_re,hz_im\n" + string.Concat(rows)));
        Assert.All(run.Table("parameters.csv").Zip([200, 15, 25.0]), pair =>
            AssertWithinFactor(pair.Second, Number(pair.First["value"]), 1.01));
        Assert.Equal(["-500", "-500"], run.Table("models.csv").Select(row => row["z"]));
        Assert.Equal(5, run.Table("predicted-fields.csv").Count);
    }

    [Theory]
    [InlineData("smooth")]
    [InlineData("layers")]
    public void Lateral_ties_calm_a_noisy_line_whatever_the_order_of_its_stations(string model)
    {
        var stations = Enumerable.Range(0, 10).Select(i => Station($"s{i}", 50 * i + i * i, 0, ThreeLayers, Natural, 0.12, seed: i))
            .ToList();
        var keys = $$""" "model": "{{model}}", "errorFloor": { "rhoA": 0.15, "phase": 4.3 } """
            + (model == "layers" ? """, "layerCount": 3""" : "");
        static double[] Section(JobRun run) =>
        [
            .. from station in ((InvertOutcome)run.Outcome).Stations.OrderBy(station => station.Station.X)
               from depth in Depths
               select Math.Log(station.Result.Earth.ResistivityAt(depth)),
        ];
        static double Roughness(double[] section) =>
            section.Zip(section.Skip(Depths.Length)).Sum(pair => Math.Abs(pair.First - pair.Second));
        var tied = Run(keys + """, "lateral": true""", [.. stations]);
        Assert.InRange(Roughness(Section(tied)), 0, 0.6 * Roughness(Section(Run(keys, [.. stations]))));
        Assert.All(tied.Table("fit.csv"), row => Assert.InRange(Number(row["rms"]), 0, 1.06));
        stations.Reverse();
        Assert.Equal(Section(tied), Section(Run(keys + """, "lateral": true""", [.. stations])), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void The_VTK_section_hangs_from_the_ground_in_east_north_up()
    {
        var bytes = Run(Sources, Good with { Z = -120 }, Good with { Name = "next", X = 100, Z = -120 }).Bytes("section.vtk");
        var text = Encoding.Latin1.GetString(bytes);
        var start = text.IndexOf("POINTS 124 double\n", StringComparison.Ordinal) + "POINTS 124 double\n".Length;
        Assert.Equal([4000, -50, 120, 4000, 50, 120], Enumerable.Range(0, 6)
            .Select(i => BinaryPrimitives.ReadDoubleBigEndian(bytes.AsSpan(start + 8 * i))));
        Assert.StartsWith("\nCELLS 60 300\n", text[(start + 124 * 24)..]);
    }

    [Theory]
    [InlineData(""" "model": "direct", "lateral": true """, "lateral")]
    [InlineData(""" "model": "layers", "layerCount": 13 """, "layerCount")]
    [InlineData(""" "constraints": [{ "layer": 1, "resistivity": 5 }] """, "constraints")]
    [InlineData(""" "errorFloor": { "rhoA": 5 } """, "errorFloor.rhoA")]
    [InlineData(""" "frequencyRange": [100, 1] """, "frequencyRange")]
    [InlineData(""" "frequencyRange": [1e5, 1e6] """, "data")]
    [InlineData(""" "skipStations": ["god"] """, "skipStations[0]")]
    [InlineData(""" "earth": { "layers": [{ "resistivity": 5, "verticalResistivity": 9 }] } """, "earth")]
    [InlineData(""" "sources": [{ "name": "other", "type": "electric-dipole", "x": 0, "y": 0 }] """, "sources")]
    [InlineData(""" "sources": [{ "name": "tx", "type": "electric-dipole", "x": 0, "y": 0, "z": 9 }] """, "sources[0]")]
    [InlineData(""" "transmitter": { "offset": 4000 } """, "transmitter.length")]
    public void What_cannot_be_done_is_refused_at_its_key(string keys, string place) =>
        Assert.Equal(place, Assert.Throws<InputException>(() => Run(keys, Good)).Place);

    [Fact]
    public void The_Australian_sounding_of_the_Occam_paper_reaches_an_rms_of_one()
    {
        var values = File.ReadLines(Repository.Shared("field-data/benchmarks/aushield.dat")).Skip(1)
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(Number).ToList())
            .Select(row => new SoundingValue(1 / row[0], ImpedanceComponent.Xy, Math.Pow(10, row[1]), row[3])
            {
                RhoAError = Math.Pow(10, row[1]) * Math.Log(10) * row[2],
                PhaseError = row[4],
            });
        Assert.InRange(
            Number(Run(""" "robust": true """, new Station("aushield") { Values = [.. values] }).Table("fit.csv")[0]["rms_with_outliers"]),
            0.99, 1);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static JobRun Run(string keys, params Station[] stations) =>
        JobRun.Of($$"""{ "kind": "invert", "data": "data.csv", {{keys}} }""", Table(stations));

    private static void AssertSameModels(JobRun expected, JobRun actual) => Assert.Equal(
        expected.Table("models.csv").Select(row => Number(row["resistivity"])),
        actual.Table("models.csv").Select(row => Number(row["resistivity"])),
        (a, b) => Math.Abs(a / b - 1) < 1e-3);
}
