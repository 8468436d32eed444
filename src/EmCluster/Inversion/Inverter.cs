using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>Inverts one sounding on the calling thread, with no silo.</summary>
public static class Inverter
{
    /// <summary>
    /// Finds the layers under a receiver. All the values are fitted as they are given: none is mended or left out unasked.
    /// </summary>
    /// <param name="values">Apparent resistivities and phases in the receiver's frame, turned by any rotation of their own.</param>
    /// <param name="source">The transmitter, on or above the ground.</param>
    /// <param name="receiver">Where the values were measured.</param>
    /// <param name="options">How to invert; null for a smooth model with an rms of 1.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">The values cannot be inverted with this source and receiver.</exception>
    public static InversionResult Run(
        IEnumerable<SoundingValue> values, Source source, Receiver receiver, InversionOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Run([.. values], source is PlaneWave ? null : new Reading(source, receiver), options ?? new(), cancellationToken);

    /// <summary>Finds the layers from xy, yx or determinant values of the natural field.</summary>
    /// <exception cref="InputException">The values cannot be inverted.</exception>
    public static InversionResult RunPlaneWave(
        IEnumerable<SoundingValue> values, InversionOptions? options = null, CancellationToken cancellationToken = default) =>
        Run([.. values], null, options ?? new(), cancellationToken);

    /// <summary>Whether layers give this component a value: the natural field has no diagonal, and one source no determinant.</summary>
    internal static bool CanModel(ImpedanceComponent component, bool planeWave) =>
        planeWave ? component is not (ImpedanceComponent.Xx or ImpedanceComponent.Yy) : component != ImpedanceComponent.Det;

    private static Reading? Turned(Reading? reading, double degrees) =>
        reading is var (source, receiver) ? new(source, receiver with { Azimuth = receiver.Azimuth + degrees }) : null;

    private static InversionResult Run(List<SoundingValue> values, Reading? reading, InversionOptions options, CancellationToken cancel)
    {
        Require.That(
            options.Constraints.IsEmpty || (options.Model == ModelKind.Layers && options.Constraints.Length <= options.FewLayerCount),
            nameof(options),
            "Constraints need few layers of a known count, and no more entries than layers.");
        Require.That(
            options is not { Model: ModelKind.Layers, FewLayerCount: > InversionOptions.MostLayers },
            nameof(options),
            $"A model of few layers has at most {InversionOptions.MostLayers}.");
        var fault = !values.Exists(value => value.RhoA is not null) ? "it has no apparent resistivity"
            : values.Find(value =>
                !CanModel(value.Component, reading is null)) is { } odd ? $"this source has no {odd.Component} over layers"
            : reading is { } known ? Sounding.Unsupported(known)
            : null;
        var observations = values.ConvertAll(value => Observation.Of(value, Turned(reading, value.Rotation), options.ErrorFloor));
        var result = fault is null ? new StationInversion(observations, options, null, cancel).Run() : StationResult.Failure(fault);
        return result.Cause is null
            ? new(result, observations)
            : throw new InputException("the sounding", result.Cause, "Check its values and geometry");
    }
}
