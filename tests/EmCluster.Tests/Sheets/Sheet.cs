using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests.Sheets;

/// <summary>Short ways to build and solve sheets.</summary>
internal static class Sheet
{
    public const double Open = double.PositiveInfinity;

    public static EarthModel On(double resistivity, double conductance, double resistance, params SheetPatch[] patches) =>
        new(new Layer(resistivity)) { Sheet = new() { Conductance = conductance, Resistance = resistance, Patches = [.. patches] } };

    public static Receiver[] At(params (double X, double Y)[] places) => [.. places.Select((at, i) => new Receiver($"r{i}", at.X, at.Y))];

    /// <summary>The results at each receiver, which must meet the tolerance.</summary>
    public static SimulatedField[] Solve(EarthModel earth, Source source, Receiver[] receivers, double frequency, double tolerance)
    {
        var simulation = new Simulation(earth, new([source], receivers, [frequency])) { Tolerance = tolerance };
        SimulatedField[] results = [.. Simulator.Run(simulation, TestContext.Current.CancellationToken).All()];
        Assert.All(results, result => Assert.InRange(result.NumericalError, 0, tolerance));
        return results;
    }

    public static void AssertClose(SimulatedField[] expected, SimulatedField[] actual, double tolerance) =>
        Assert.All(expected.Zip(actual), pair => Fields.AssertClose(pair.First.Total, pair.Second.Total, tolerance));
}
