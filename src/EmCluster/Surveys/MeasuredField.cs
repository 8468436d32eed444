using System.Collections.Immutable;
using System.Numerics;

namespace EmCluster.Surveys;

/// <summary>A component of the field, in the x, y, z frame.</summary>
internal enum FieldComponent
{
    /// <summary>E towards north, in V/m.</summary>
    ElectricX,

    /// <summary>E towards east.</summary>
    ElectricY,

    /// <summary>E downwards.</summary>
    ElectricZ,

    /// <summary>H towards north, in A/m.</summary>
    MagneticX,

    /// <summary>H towards east.</summary>
    MagneticY,

    /// <summary>H downwards.</summary>
    MagneticZ,
}

/// <summary>One measured component of the field.</summary>
/// <param name="Component">Which it is.</param>
/// <param name="Value">The complex amplitude, in V/m or A/m.</param>
/// <param name="Error">One standard deviation of each part; null if unknown.</param>
internal readonly record struct FieldValue(FieldComponent Component, Complex Value, double? Error);

/// <summary>A row of a field table: one source read at one receiver and frequency. Null means unknown.</summary>
/// <param name="Source">The transmitter's name.</param>
/// <param name="Receiver">The receiver's name.</param>
/// <param name="Frequency">Frequency, in Hz.</param>
/// <param name="Values">The components that were measured, in the order of <see cref="FieldComponent"/>.</param>
internal sealed record MeasuredField(string? Source, string Receiver, double Frequency, ImmutableArray<FieldValue> Values)
{
    /// <summary>The survey line.</summary>
    public string? Line { get; init; }

    /// <summary>Northing, in m.</summary>
    public double? X { get; init; }

    /// <summary>Easting, in m.</summary>
    public double? Y { get; init; }

    /// <summary>Depth, in m, as in a model.</summary>
    public double? Z { get; init; }

    /// <summary>Height above the local ground, in m.</summary>
    public double? Height { get; init; }

    /// <summary>How the receiver's own axes lie, by which <see cref="Sensors"/> are named.</summary>
    public Attitude Attitude { get; init; }

    /// <summary>Length of the receiver's electric dipoles, in m.</summary>
    public double? Length { get; init; }

    /// <summary>
    /// All that was read, along each sensor's own direction. This may be more than <see cref="Values"/>, which can hold neither an
    /// amplitude without its phase nor one oblique sensor.
    /// </summary>
    public ImmutableArray<SensorValue> Sensors
    {
        get => !field.IsDefault ? field
            : [.. Values.Where(value => value.Value != 0).Select(value => SensorValue.Of(value, SensorValue.AxisOf(value.Component)))];
        private init;
    }

    /// <summary>A row of sensors at right angles, with those components along north, east and down that they determine.</summary>
    public static MeasuredField FromSensors(string? source, string receiver, double frequency, IReadOnlyList<SensorValue> sensors)
    {
        List<FieldValue> values = [];
        foreach (var component in Enum.GetValues<FieldComponent>())
        {
            var axis = SensorValue.AxisOf(component);
            (double Weight, Complex? Value, double? Error)[] terms =
            [
                .. sensors.Where(sensor => sensor.Value is not null && sensor.IsElectric == component < FieldComponent.MagneticX)
                    .DistinctBy(sensor => sensor.Component).Select(sensor => (sensor.Direction.Dot(axis), sensor.Value, sensor.Error)),
            ];

            // The direction cosines' squares add up to one only if the sensors span the axis.
            if (terms.Sum(term => term.Weight * term.Weight) > 1 - 1e-12 && Uncertain.Sum(terms) is ({ } value, var error))
            {
                values.Add(new(component, value, error));
            }
        }

        return new(source, receiver, frequency, [.. values]) { Sensors = [.. sensors] };
    }

    /// <summary>One component; null if it was not measured.</summary>
    public FieldValue? this[FieldComponent component] =>
        Values.Where(value => value.Component == component).Select(value => (FieldValue?)value).FirstOrDefault();
}
