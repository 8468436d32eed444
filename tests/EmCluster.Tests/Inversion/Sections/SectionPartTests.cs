using System.Numerics;
using EmCluster.Inversion;
using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Sections;
using EmCluster.Numerics;
using EmCluster.Surveys;
using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Tests.Inversion.Sections;

public class SectionPartTests
{
    private static readonly GroundedWire Wire = new("tx", [new(-3000, -400), new(-3000, 400)]);
    private static readonly SectionOptions Options = new(new());

    [Fact]
    public void Each_dipole_has_a_column_and_the_transmitter_has_cells_under_it()
    {
        var grid = ProblemOf(Line(12, x => Ratio(x, 50))).Grid;

        Assert.All(Enumerable.Range(0, 12), i => Assert.Equal((50.0 * i - 25, 50.0 * i + 25), grid.Sides(grid.ColumnAt(50 * i))));
        Assert.InRange(grid.Width(grid.ColumnAt(-3000)), 100, 450);
        Assert.InRange(grid.Tops[1], 3, 50.0 / 8);
        Assert.True(grid.Edges[0] < -4000 && grid.Columns < 45);
    }

    [Fact]
    public void The_derivatives_of_a_long_line_grow_as_its_length()
    {
        double Size(int stations) =>
            ProblemOf(Line(stations, x => Ratio(x, 50))).Windows.Sum(own => own.Group.Data.Length * own.Grid.Count);

        Assert.InRange(Size(1100) / Size(110), 10, 15);
    }

    [Fact]
    public void Merging_keeps_a_uniform_model_and_spreading_is_its_transpose()
    {
        var problem = ProblemOf(Line(200, x => Ratio(x, 50)));
        var (window, random) = (problem.Windows[1], new Random(1));
        var model = problem.Grid.Fill((_, _) => random.NextDouble());
        var own = window.Grid.Fill((_, _) => random.NextDouble());
        var spread = new double[model.Length];

        window.Spread(own, spread);

        Assert.True(window.Grid.Columns < problem.Grid.Columns / 2);
        Assert.All(window.Merge(problem.Grid.Fill((_, _) => 3.0)), value => Assert.Equal(3, value, tolerance: 1e-12));
        Assert.Equal(Vectors.Dot(own, window.Merge(model)), Vectors.Dot(spread, model), tolerance: 1e-9);
    }

    [Fact]
    public void The_Jacobian_of_every_kind_of_datum_gives_the_change_of_its_prediction()
    {
        var sensor = new SensorValue(FieldComponent.MagneticY, Point.Direction(30, 10), 1e-5, 20);
        var problem = ProblemOf(Line(3, x =>
        [
            .. Ratio(x, 50),
            Observation.Of(sensor, new(Wire, new("up", x, 0, -60)), 64, 0.02),
            Observation.Of(new FieldValue(FieldComponent.MagneticZ, 1e-5, null), new(Wire, new("r", x, 0)), 64, 1e-7),
            Observation.Of(new SoundingValue(8, ImpedanceComponent.Det, 100, 45), null, new()),
            Observation.Of(new SoundingValue(64, ImpedanceComponent.Yx, 100, -135) { Rotation = 25 }, null, new()),
            Observation.Of(new Tipper(8, 0.1, null) { Azimuth = 20 }, isY: false, 0.02)!,
        ]));
        var model = problem.Grid.Fill((column, row) => 4 + Math.Sin(column / 2.0 + row / 3.0));
        var step = problem.Grid.Fill((column, row) => 0.01 * Math.Cos(column / 3.0 - row / 4.0));
        foreach (var window in problem.Windows)
        {
            var plan = new WindowPlan(window, model);
            WindowResponse At(double share)
            {
                double[] moved = [.. model.Zip(step, (value, change) => value + share * change)];
                return new(window, plan.Combine([.. Enumerable.Range(0, plan.Blocks).Select(block => plan.Share(block, moved, default))]));
            }

            var (before, after) = (At(-1).Predicted.ToArray(), At(1).Predicted.ToArray());
            var change = new double[2 * before.Length];
            foreach (var (rows, jacobian) in At(0).Parts())
            {
                jacobian.Multiply(step, change.AsSpan(rows));
            }

            foreach (var (i, datum) in window.Group.Data.Index())
            {
                var difference = datum.Observation.Weighted(datum.Observation.Difference(after[i], before[i])) / 2;
                Assert.InRange((new Complex(change[2 * i], change[2 * i + 1]) / difference - 1).Magnitude, 0, 0.01);
            }
        }
    }

    [Fact]
    public void The_vector_products_equal_plain_sums()
    {
        var problem = ProblemOf(Line(5, x => Ratio(x, 50)));
        var (window, random) = (problem.Windows[0], new Random(2));
        var response = new WindowResponse(window);
        var plain = Matrix<double>.Build.Dense(10, window.Grid.Count, (row, cell) => response.Row(row)[cell] = random.NextSingle());
        var step = problem.Grid.Fill((_, _) => random.NextDouble());
        var (change, back, expected) = (new double[10], new double[step.Length], new double[step.Length]);
        IJacobian jacobian = response.Parts().Single().Jacobian;

        jacobian.Multiply(step, change);
        jacobian.AddTransposed(change, back);

        var product = plain * CreateVector.Dense(window.Merge(step));
        window.Spread((product * plain).AsArray(), expected);
        Assert.All(product.Concat(expected).Zip(change.Concat(back)), pair => Assert.Equal(1, pair.Second / pair.First, tolerance: 1e-5));
    }

    [Theory]
    [InlineData(0, 17, 0)]
    [InlineData(40, 100, 0)]
    [InlineData(-75, 125, 0.3)]
    public void The_phase_tensor_gives_the_strike_through_any_frame_and_galvanic_distortion(double frame, double strike, double distortion)
    {
        var station = Tensors(frame, strike, distortion, twist: 0);

        Assert.Equal(strike, Strikes.Find([station], strike + 30)!.Value, tolerance: 1e-9);
        Assert.False(Strikes.IsThreeDimensional(station));
    }

    [Fact]
    public void A_tensor_that_is_turned_to_its_strike_has_no_diagonal()
    {
        var turned = Strikes.Turned(Tensors(frame: 10, strike: 125, distortion: 0, twist: 0), 125);

        Assert.All(turned.Values, value => Assert.Equal(35, turned.AzimuthOf(value), tolerance: 1e-9));
        Assert.All(ImpedanceTensor.Gather(turned.Values), tensor =>
        {
            Assert.InRange(tensor[ImpedanceComponent.Xx]!.RhoA ?? 0, 0, 1e-20);
            Assert.Equal(30, tensor[ImpedanceComponent.Xy]!.Phase!.Value, tolerance: 1e-9);
        });
    }

    [Fact]
    public void A_skewed_tensor_is_three_dimensional() => Assert.True(Strikes.IsThreeDimensional(Tensors(0, 20, 0, twist: 0.2)));

    /// <summary>TM has a phase of 30° and TE of 60°. A twist that is out of phase with them cannot be galvanic.</summary>
    private static Station Tensors(double frame, double strike, double distortion, double twist)
    {
        var (sin, cos) = double.SinCosPi((frame - strike + 90) / 180);
        var turn = Matrix<Complex>.Build.DenseOfArray(new Complex[,] { { cos, sin }, { -sin, cos } });
        var modes = Matrix<Complex>.Build.DenseOfArray(new Complex[,]
        {
            { new(0, twist), Complex.FromPolarCoordinates(1, Math.PI / 6) },
            { -Complex.FromPolarCoordinates(2, Math.PI / 3), new(0, twist) },
        });
        var galvanic = Matrix<Complex>.Build.DenseOfArray(new Complex[,] { { 1 + distortion, distortion }, { -distortion / 2, 1 } });
        var elements = (galvanic * turn * modes * turn.Transpose()).ToRowMajorArray();
        var values =
            from frequency in Enumerable.Range(1, 6)
            from element in ImpedanceTensor.Components.Zip(elements)
            select SoundingValue.FromImpedance(frequency, element.First, element.Second);
        return new("s") { Azimuth = frame, Values = [.. values] };
    }

    private static Observation[] Ratio(double x, double length) =>
        [Observation.Of(new SoundingValue(64, ImpedanceComponent.Xy, 100, 45), new(Wire, new("r", x, 500) { Length = length }), new())];

    private static List<Sounding> Line(int stations, Func<double, Observation[]> observations) =>
        [.. Enumerable.Range(0, stations).Select(i => new Sounding(new($"{i}") { X = 50 * i, Y = 0 }, observations(50 * i)))];

    private static SectionProblem ProblemOf(List<Sounding> soundings)
    {
        var start = new SectionStart(soundings);
        var design = new GridDesign(soundings, 90, start.Depths, Options);
        return new(soundings, 90, design.Grid(x => 20 * Math.Sin(x / 300)), design.Width, start, Options);
    }
}
