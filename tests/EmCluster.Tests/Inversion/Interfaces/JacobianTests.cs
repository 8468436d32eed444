using System.Numerics;
using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Inversion.Interfaces;
using EmCluster.Surveys;

namespace EmCluster.Tests.Inversion.Interfaces;

public class JacobianTests
{
    private static readonly Ground Hill = new([new GaussianRidge(0, 120, 100, 700)], 0);
    private static readonly GroundedWire Transmitter = new("tx", [new(-1500, -2500), new(-700, -2300)]);
    private static readonly LineSource Electrojet = new("jet", -2000);

    public static TheoryData<string, bool, double[]> Cases => new()
    {
        { "wire", true, [20, 600] },
        { "natural", false, [20, 600] },
        { "natural", true, [300, 10, 1000] },
        { "line", true, [100, 10] },
    };

    /// <summary>The remainder of the tangent falls fourfold when the step halves; with a wrong slope it would fall twofold.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void The_tangent_misses_the_converged_data_by_the_square_of_the_step(string source, bool hasHill, double[] resistivities)
    {
        var survey = new ProfileSurvey([Station(-300, source), Station(500, source)], strike: 90, hasHill ? Hill : Ground.Level());
        var options = new InterfaceOptions(new() { LayerCount = resistivities.Length }) { Spacing = 800 };
        var space = new InterfaceSpace(survey, options, (400, 400));
        var model = space.Pack(resistivities, (layer, x) => 400 + 120 * Math.Tanh(x / 1000 - layer));
        var random = new Random(7);
        double[] direction = [.. model.Select((_, p) => (p < space.Layers ? 0.5 : 2) * (random.NextDouble() - 0.5))];
        var here = Respond(space, model, survey.Groups.Single(), differentiate: true);
        double Remainder(double step)
        {
            double[] moved = [.. model.Zip(direction, (value, way) => value + step * way)];
            var there = Respond(space, moved, survey.Groups[0], differentiate: false);
            return Math.Sqrt(survey.Groups[0].Data.Select((datum, i) =>
            {
                var tangent = direction.Select((way, p) => step * way * here.Slopes[i * model.Length + p]).Aggregate(Complex.Add);
                var change = datum.Observation.Difference(there.Predicted[i], here.Predicted[i]);
                return Math.Pow(datum.Observation.Weighted(change - tangent).Magnitude, 2);
            }).Sum());
        }

        var remainders = Array.ConvertAll([0.4, 0.2, 0.1], Remainder);

        Assert.All(remainders.Zip(remainders.Skip(1)), pair => Assert.InRange(Math.Log2(pair.First / pair.Second), 1.85, 2.15));
    }

    private static GroupResponse Respond(InterfaceSpace space, double[] model, DataGroup group, bool differentiate)
    {
        var plan = new GroupPlan(space, model, group, effort: group.Readings[0].Source is GroundedWire ? 2 : 3, differentiate);
        var cancel = TestContext.Current.CancellationToken;
        return plan.Combine([.. Enumerable.Range(0, plan.Blocks).Select(block => plan.Share(block, cancel))]);
    }

    private static Sounding Station(double x, string source)
    {
        var station = new Station($"s{x}") { X = x, Y = 0, Azimuth = 20 };
        var receiver = new Receiver(station.Name, x, 0) { Azimuth = 20 };
        Observation Ratio(ImpedanceComponent component, Reading? reading) =>
            Observation.Of(new SoundingValue(8, component, 1, 0), reading, new());
        return new(station, source switch
        {
            "wire" => [Ratio(ImpedanceComponent.Xy, new(Transmitter, receiver)), Ratio(ImpedanceComponent.Yx, new(Transmitter, receiver))],
            "line" => [Observation.Of(new FieldValue(FieldComponent.MagneticZ, 1, null), new(Electrojet, receiver), 8, 1e-6)],
            _ => [Ratio(ImpedanceComponent.Xy, null), Ratio(ImpedanceComponent.Yx, null), Ratio(ImpedanceComponent.Det, null)],
        });
    }
}
