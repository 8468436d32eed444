using System.Numerics;
using EmCluster.Earth;
using EmCluster.Formats;
using EmCluster.Numerics;
using EmCluster.Surveys;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class EmdataTests
{
    // The strike is east, so the profile's y runs south.
    public const string Sample = """
        Format:  EMData_2.2
        ! a remark
        UTM of x,y origin (UTM zone, N, E, 2D strike): 33 N  5000000  400000  90
        Phase Convention: lag
        Reciprocity Used:
        # CSEM Frequencies: 1
        10
        # Transmitters: 2
        ! X Y Z Azimuth Dip Length Type Name
          0  100  -199.9  0  0   500  edipole  wire
          0  300  -260    0  90  0    bdipole  coil
        # CSEM Receivers: 2
          20  1000  -350  0  0  0   0   air
          0   2000  -400  0  0  0  50   dipole
        # MT Frequencies: 2
        5
        20
        # MT Receivers: 1
          0  500  -250  0  0  0  0  0  mt1
        # Data: 14
          39  1 1 1  -14   0.02
          36  1 1 1  30    2
          38  1 1 1  -15   0.04
          32  1 2 1  -20   3
          3   1 1 2  3e-9  1e-10
          4   1 1 2  4e-9  1e-10
          123 1 0 1  2     0.01
          104 1 0 1  50    1.5
          106 1 1 1  40    2
          115 2 1 1  -0.03 0.001
          116 2 1 1  -0.04 0.001
          133 1 1 1  0.1   0.01
          134 1 1 1  -0.2  0.01
          41  1 1 2  1e-9  1e-10
        """;

    private static readonly SurveyData Data = Read(("L1_edited.emdata", Sample), ("L1.prfl", "0 -190\n2000 -390\n"));

    [Fact]
    public void Wires_and_receivers_are_put_on_the_map()
    {
        var wire = Assert.IsType<GroundedWire>(Data.Sources[0]);
        Assert.Equal([new(4_999_900, 399_750), new Location(4_999_900, 400_250)], wire.Points);
        var coil = Assert.IsType<MagneticDipole>(Data.Sources[1]);
        Assert.Equal((new Location(4_999_700, 400_000, -40), 90), (coil.Location, coil.Dip));
        var air = Data.Fields[0];
        Assert.Equal(("wire", "air", 4_999_000, 400_020, -350, 60), (air.Source, air.Receiver, air.X, air.Y, air.Z, air.Height));
        Assert.Equal(("33N", 90), ($"{Data.Zone}", Data.Strike));
        Assert.Equal(new Point(4_998_000, 400_000, -390), Data.Ground[^1]);
    }

    [Fact]
    public void A_field_per_unit_moment_becomes_H_for_one_ampere_and_a_lag_becomes_negative()
    {
        var vertical = Data.Fields[0].Sensors[1];
        Near(1, vertical.Amplitude / (1e-14 * 500 / Vacuum.Mu0));
        Near(0.02 * Math.Log(10), vertical.RelativeError);
        Assert.Equal((-30, 2, new Point(0, 0, 1)), (vertical.Phase, vertical.PhaseError, vertical.Direction));
        Assert.Equal(30, Read(Sample.With("lag", "lead")).Fields[0].Sensors[1].Phase);
    }

    [Fact]
    public void An_amplitude_or_a_phase_may_stand_alone_but_makes_no_component()
    {
        var (amplitude, phase) = (Data.Fields[0].Sensors[0], Data.Fields[2].Sensors.Single());
        Assert.Equal((null, new Point(-1, 0, 0)), (amplitude.Phase, amplitude.Direction));
        Assert.Equal((null, 20), (phase.Amplitude, phase.Phase));
        Assert.Equal([FieldComponent.MagneticZ], Data.Fields[0].Values.Select(value => value.Component));
    }

    [Fact]
    public void A_dipole_along_the_profile_reads_minus_the_north_field()
    {
        var north = Data.Fields[1].Values.Single();
        Assert.Equal((FieldComponent.ElectricX, 50), (north.Component, Data.Fields[1].Length));
        Near(0, (north.Value / (500 * new Complex(-3e-9, 4e-9)) - 1).Magnitude);
        Near(1, north.Error / 5e-8);
    }

    [Fact]
    public void A_tilted_receiver_dips_along_the_profile()
    {
        var direction = Read(Sample.With("0  0  0  50", "0  0  30  50")).Fields[1].Sensors[0].Direction;
        Near(0, (direction - Point.Direction(180, 30)).Length);
    }

    [Fact]
    public void Under_reciprocity_a_coil_read_a_wire_s_voltage()
    {
        var (plain, swapped) = (Data.Fields[0].Sensors[1], Read(Sample.With("Used:", "Used: yes")).Fields[0].Sensors[1]);
        Near(0, (plain.Value!.Value / swapped.Value!.Value - new Complex(0, -Math.Tau * 10)).Magnitude);
    }

    [Fact]
    public void MT_is_in_the_strike_s_axes_with_its_TM_phase_unfolded()
    {
        var station = Data.Stations.Single();
        Assert.Equal(("mt1", 4_999_500, 400_000, -250, 90), (station.Name, station.X, station.Y, station.Z, station.Azimuth));
        Near(100, station.Values[0].RhoA);
        Near(Math.Log(10), station.Values[0].RhoAError);
        Assert.Equal((50, null, -140), (station.Values[0].Phase, station.Values[1].RhoA, station.Values[1].Phase));
        Near(0, (station.Values[2].Impedance - new Complex(-0.03, -0.04))?.Magnitude);
        Assert.Equal(new Tipper(5, null, new(0.1, -0.2)) { YError = 0.01, Azimuth = 90 }, station.Tippers.Single());
    }

    [Fact]
    public void What_is_not_read_or_not_known_is_said()
    {
        Says(Data.Warnings, "1 rows of type 41");
        Says(Read(Sample).Warnings, "does not say where the ground is");
        Says(Read(Sample.With("4   1 1 2  4e-9", "6   1 1 2  4e-9")).Warnings, "2 values were left out");
    }

    [Fact]
    public void A_forward_run_gives_its_responses()
    {
        var head = Sample[..Sample.IndexOf("# Data", StringComparison.Ordinal)] + "# Data: 1\n";
        Near(1000, One(head + "123 1 1 1 0 0 3 0").Values[0].RhoA);
        Refuses(head + "123 1 1 1 0 0", "forward run");
    }

    [Theory]
    [InlineData("# Data: 14", "# Data: 15", "ends before the last of its 15 data")]
    [InlineData("# Data: 14", "# Data: 13", "line 34")]
    [InlineData("39  1 1 1", "39  1 3 1", "the transmitter's number")]
    [InlineData("lag", "late", "no phase convention")]
    [InlineData("EMData_2.2", "EMData_3.1", "is not read")]
    public void A_fault_is_named(string old, string replacement, string words) => Refuses(Sample.With(old, replacement), words);

    [Fact]
    public void Mutations_are_read_or_refused() => Fuzzer.Run(Sample, bytes => Read(bytes));

    [Theory]
    [InlineData("L07_bybz_edited.emdata", 18_794)]
    [InlineData("P5.emdata", 2152)]
    public void Near_a_real_wire_the_slowest_vertical_field_is_Biot_and_Savart_s(string name, int count)
    {
        var data = DataFiles.Read(Repository.Shared("field-data/mare2dem/" + name));
        var sensors = data.Fields.SelectMany(row => row.Sensors).ToList();
        Assert.Equal(count, sensors.Count(value => value.Amplitude is not null) + sensors.Count(value => value.Phase is not null));

        var lowest = data.Fields.Min(row => row.Frequency);
        var ratios = (
            from row in data.Fields
            where row.Frequency < 1.5 * lowest && row[FieldComponent.MagneticZ] is not null
            let wire = (GroundedWire)data.Sources.Single(source => source.Name == row.Source)
            let place = new Point(row.X!.Value, row.Y!.Value, -row.Height ?? -60)
            let start = wire.Points[0].OnFlatEarth - place
            let end = wire.Points[1].OnFlatEarth - place
            where (start + end).Length < 2000
            let steady = start.Cross(end).Z * (start.Length + end.Length)
                / (4 * Math.PI * start.Length * end.Length * (start.Length * end.Length + start.Dot(end)))
            select row[FieldComponent.MagneticZ]!.Value.Value / steady).ToList();
        Assert.InRange(ratios.Select(ratio => ratio.Magnitude).Order().ElementAt(ratios.Count / 2), 0.6, 1.2);

        // Induction delays it.
        Assert.InRange(ratios.Select(ratio => ratio.Phase).Order().ElementAt(ratios.Count / 2), -Math.PI / 4, 0);
    }
}
