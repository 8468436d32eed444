using System.Numerics;
using EmCluster.Inversion;
using EmCluster.Inversion.Forward;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Tests.Inversion;

public class ResponseTests
{
    private static readonly Strata Earth = new([80, 8, 400, 30], [20, 60, 300]);
    private static readonly double[] Frequencies = [0.5, 30, 900, 8000];

    private static readonly Dictionary<string, Reading> Readings = new()
    {
        ["wire"] = new(Synthetic.Wire, new("r", 900, 3000) { Azimuth = 20, Length = 100 }),
        ["bent wire, receiver in the air"] =
            new(new GroundedWire("t", [new(0, 0), new(200, 50, -10), new(500, 0)], 3), new("r", 300, 400, -60)),
        ["electric dipole"] = new(new ElectricDipole("t", new(0, 0), azimuth: 30), new("r", 700, 900)),
        ["loop"] = new(new WireLoop("t", [new(0, 0), new(200, 0), new(200, 200), new(0, 200)]), new("r", 70, 120)),
        ["level coil on the ground"] = new(new MagneticDipole("t", new(0, 0), dip: 90), new("r", 80, 60)),
        ["upright coil on the ground"] = new(new MagneticDipole("t", new(0, 0), azimuth: 10), new("r", 80, 60)),
        ["tilted coil above its receiver"] = new(new MagneticDipole("t", new(0, 0, -50), azimuth: 10, dip: 40), new("r", 30, 20, -20)),
        ["tilted coil below its receiver"] = new(new MagneticDipole("t", new(0, 0, -1), azimuth: 10, dip: 40), new("r", 0, 0, -30)),
        ["coils at one height"] = new(new MagneticDipole("t", new(0, 0, -30), azimuth: 50, dip: 20), new("r", 8, 3, -30)),
        ["endless line"] = new(new LineSource("t", 0, -100), new("r", 500, 0)),
    };

    public static TheoryData<string> Geometries => [.. Readings.Keys];

    public static TheoryData<string, bool, bool> Jacobians =>
    [
        .. from geometry in Readings.Keys.Append("plane wave")
           from ratios in new[] { true, false }
           from thicknesses in new[] { true, false }
           where ratios ? geometry is "wire" or "electric dipole" or "plane wave" : geometry != "plane wave"
           select (geometry, ratios, thicknesses),
    ];

    [Theory]
    [MemberData(nameof(Geometries))]
    public void Collapsed_weights_give_the_fields_of_the_simulator(string geometry)
    {
        var reading = Readings[geometry];
        var observations = Fields(reading);
        var predicted = new SoundingResponse(observations, WavenumberGrid.Ladder[2]).Predict(Earth);
        var fields = Synthetic.Fields(Earth.ToEarth(), reading.Source, reading.Receiver, Frequencies);
        foreach (var (observation, value) in observations.Zip(predicted))
        {
            var field = fields[Array.IndexOf(Frequencies, observation.Frequency)];
            var secondary = field - Observation.Primary(reading, observation.Frequency);
            var expected = Observation.Pick(field, observation.Field!.Value, EmCluster.Numerics.Point.Direction(reading.Receiver.Azimuth));
            var scale = (observation.Field < FieldComponent.MagneticX ? secondary.E : secondary.H).Length;
            Assert.True((value - expected).Magnitude < 1e-4 * scale,
                $"{observation.Field} at {observation.Frequency} Hz: {value}, not {expected}");
        }
    }

    [Fact]
    public void The_shortest_grid_gives_impedances_of_random_earths_to_a_thousandth()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 12; trial++)
        {
            double[] Draw(int count, double least) =>
                [.. Enumerable.Range(0, count).Select(_ => least * Math.Pow(100, random.NextDouble()))];
            var (earth, frequencies) = (new Strata(Draw(5, 10), Draw(4, 10)), Synthetic.Octaves(0.25, 8, 0.5));
            var observations = Synthetic.Values(earth, Synthetic.Wire, Synthetic.Broadside, frequencies)
                .ConvertAll(value => Observation.Of(value, new(Synthetic.Wire, Synthetic.Broadside), new()));
            var predicted = new SoundingResponse(observations, WavenumberGrid.Ladder[0]).Predict(earth);
            Assert.All(observations.Zip(predicted), pair => Assert.InRange((pair.First.Value - pair.Second).Magnitude, 0, 2e-3));
        }
    }

    [Fact]
    public void The_vector_recursion_gives_the_scalar_plane_wave_impedance()
    {
        var observations = Ratios(null, Synthetic.Octaves(1e-3, 25));
        foreach (var (observation, value) in observations.Zip(new SoundingResponse(observations, WavenumberGrid.Ladder[0]).Predict(Earth)))
        {
            var expected = PlaneWaves.Impedance(Earth.ToEarth(), observation.Frequency) * (observation.Curve.Component == "yx" ? -1 : 1);
            Assert.InRange((observation.AsValue(value).Impedance!.Value / expected - 1).Magnitude, 0, 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Jacobians))]
    public void The_error_of_a_Jacobians_linear_prediction_falls_at_second_order(string geometry, bool ratios, bool thicknesses)
    {
        var observations = ratios
            ? Ratios(Readings.TryGetValue(geometry, out var reading) ? reading : null, Frequencies)
            : Fields(Readings[geometry]);
        var problem = new StationProblem(
            new(observations, WavenumberGrid.Ladder[1], staticShift: true), 4, thicknesses ? null : Earth.Thicknesses);
        var (at, rows) = (problem.Pack(new(Earth, [])), problem.Rows);
        var (here, there, jacobian) = (new double[rows], new double[rows], new double[rows * at.Length]);
        problem.Evaluate(at, here, jacobian);
        var direction = at.Select((_, p) => Math.Sin(1 + 2 * p)).ToArray();
        double Error(double step)
        {
            problem.Evaluate([.. at.Zip(direction, (value, slope) => value + step * slope)], there, new double[jacobian.Length]);
            double Linear(int row) => step * direction.Select((slope, p) => slope * jacobian[p * rows + row]).Sum();
            return Enumerable.Range(0, rows).Sum(row => Math.Abs(here[row] - there[row] - Linear(row)));
        }

        Assert.All([4e-3, 2e-3, 1e-3], step => Assert.InRange(Math.Log2(Error(step) / Error(step / 2)), 1.97, 2.03));
    }

    private static List<Observation> Ratios(Reading? reading, double[] frequencies) =>
    [
        .. from frequency in frequencies
           from component in new[] { ImpedanceComponent.Xy, ImpedanceComponent.Yx }
           select Observation.Of(
               new SoundingValue(frequency, component, 50, component == ImpedanceComponent.Xy ? 45 : -135), reading, new()),
    ];

    /// <summary>Every component, with E weighted as H would be by an impedance of the earth's order.</summary>
    private static List<Observation> Fields(Reading reading) =>
    [
        .. from frequency in Frequencies
           from component in Enum.GetValues<FieldComponent>().Except([FieldComponent.ElectricZ])
           select Observation.Of(
               new FieldValue(component, Complex.Zero, null), reading, frequency, component < FieldComponent.MagneticX ? 0.1 : 1),
    ];
}
