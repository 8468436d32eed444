using System.Runtime.InteropServices;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>The result for one source, frequency and receiver.</summary>
/// <param name="Total">The field. E is NaN in the air over an earth that is not flat.</param>
/// <param name="Flat">The field with no relief, blocks or patches.</param>
/// <param name="NumericalError">The estimated numerical error, in the measure of <see cref="Simulation.Tolerance"/>.</param>
/// <param name="OrderError">The estimated error of stopping at <paramref name="Order"/>, as a share of the field.</param>
/// <param name="Order">The order used; <see cref="ReliefOrder.Converged"/> on a flat earth.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct SimulatedField(Field Total, Field Flat, double NumericalError, double OrderError, ReliefOrder Order)
{
    /// <summary>What relief, blocks and patches add to the flat earth's field.</summary>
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
