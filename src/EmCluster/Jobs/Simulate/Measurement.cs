using System.Numerics;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>One row of the field table.</summary>
/// <param name="Source">The source.</param>
/// <param name="Receiver">The receiver.</param>
/// <param name="Frequency">In Hz.</param>
/// <param name="Place">Where the receiver is, on the real ground if it has no z.</param>
/// <param name="Field">The field, with any noise.</param>
/// <param name="Deviation">The noise's standard deviation; null without noise.</param>
internal readonly record struct Measurement(
    Source Source, Receiver Receiver, double Frequency, Point Place, Field Field, FieldSize? Deviation);

/// <summary>A ratio of fields, with the standard deviation of each of its parts; NaN if there is no noise.</summary>
internal readonly record struct Ratio(Complex Value, double Deviation);
