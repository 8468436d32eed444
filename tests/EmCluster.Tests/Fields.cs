using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Tests;

/// <summary>Short ways to compute and compare fields.</summary>
internal static class Fields
{
    /// <summary>One reading, which must meet its tolerance.</summary>
    public static SimulatedField Of(
        EarthModel earth, Source source, Receiver receiver, double frequency, double tolerance = 1e-7,
        ReliefOrder order = ReliefOrder.First)
    {
        var simulation = new Simulation(earth, new([source], [receiver], [frequency])) { Tolerance = tolerance, Order = order };
        var result = Simulator.Run(simulation, TestContext.Current.CancellationToken)[0, 0, 0];
        Assert.InRange(result.NumericalError, 0, tolerance);
        return result;
    }

    public static double Gap(FieldVector expected, FieldVector actual) =>
        (expected - actual).Length is var gap and not 0 ? gap / expected.Length : 0;

    public static double Gap(Field expected, Field actual) => Math.Max(Gap(expected.E, actual.E), Gap(expected.H, actual.H));

    public static void AssertClose(FieldVector expected, FieldVector actual, double tolerance) =>
        Assert.InRange(Gap(expected, actual), 0, tolerance);

    public static void AssertClose(Field expected, Field actual, double tolerance) => Assert.InRange(Gap(expected, actual), 0, tolerance);
}
