using System.Runtime.InteropServices;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>The result for one source, frequency and receiver.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct SimulatedField
{
    internal SimulatedField(Field total, Field flat, double numericalError, double orderError, ReliefOrder order) =>
        (Total, Flat, NumericalError, OrderError, Order) = (total, flat, numericalError, orderError, order);

    /// <summary>The field. E is NaN in the air over an earth that is not flat.</summary>
    public Field Total { get; internal init; }

    /// <summary>The field with no relief, cells, blocks or patches.</summary>
    public Field Flat { get; internal init; }

    /// <summary>The estimated numerical error, in the measure of <see cref="Simulation.Tolerance"/>.</summary>
    public double NumericalError { get; internal init; }

    /// <summary>The estimated error of stopping at <see cref="Order"/>, as a share of the field.</summary>
    public double OrderError { get; internal init; }

    /// <summary>The order used; <see cref="ReliefOrder.Converged"/> on a flat earth.</summary>
    public ReliefOrder Order { get; internal init; }

    /// <summary>What relief, cells, blocks and patches add to the flat earth's field.</summary>
    public Field Anomaly => Total - Flat;
}

/// <summary>The results of a simulation, which may be too many to hold at once.</summary>
internal interface ISimulatedFields
{
    /// <summary>
    /// Copies the results for one source and frequency, from its receiver <paramref name="firstReceiver"/> on. Any order of
    /// calls works; it is quickest in the field table's order, a few thousand receivers at a time.
    /// </summary>
    void Read(int source, int frequency, int firstReceiver, Span<SimulatedField> results);
}
