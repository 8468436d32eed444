using EmCluster.Inversion;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>Turns the rows of field tables into stations. The rows that share a receiver's name, line and place are one station.</summary>
internal sealed class FieldPreparation(DataSelection selection, Transmitters transmitters)
{
    // A component this much smaller than its vector vanishes by symmetry, and says nothing of the layers.
    private const double Vanishing = 1e-6;

    /// <summary>The stations whose fields are fitted, and those that can only be fitted as ratios of E to H.</summary>
    public (List<Sounding> Fields, List<Station> Ratios) Prepare(IEnumerable<MeasuredField> table)
    {
        var places = table.GroupBy(row => (row.Line, row.Receiver, row.X, row.Y)).ToList();
        var uses = places.CountBy(place => (place.Key.Line, place.Key.Receiver)).ToDictionary();
        var (fields, ratios, taken) = (new List<Sounding>(), new List<Station>(), new HashSet<(string?, string)>());
        foreach (var rows in places)
        {
            // A moving coil keeps its name from place to place.
            var (first, line) = (rows.First(), rows.Key.Line);
            var name = uses[(line, first.Receiver)] == 1 ? first.Receiver : $"{first.Source}/{first.Receiver}";
            name = taken.Add((line, name)) ? name : $"{name}~{fields.Count + ratios.Count + 1}";
            var station = new Station(name)
            { Line = line, X = first.X, Y = first.Y, Z = first.Height is null ? 0 : first.Z + first.Height, Azimuth = 0 };
            if (!selection.WantsOnlyRatios && rows.All(row => transmitters.Of(row.Source) is not (null or PlaneWave)))
            {
                fields.Add(Fields(station, rows));
            }
            else if (rows.SelectMany(Ratios).ToList() is { Count: > 0 } values && rows.All(row => Depth(row) == 0))
            {
                ratios.Add(station with { Values = [.. values], IsControlledSource = first.Source is not null });
            }
            else
            {
                fields.Add(new(station, [])
                { Fault = "its fields need their transmitter, given by name in \"sources\", or both E and H on the ground" });
            }
        }

        return (fields, ratios);
    }

    private static double Depth(MeasuredField row) => 0 - row.Height ?? row.Z ?? 0;

    private static bool IsElectric(FieldValue value) => value.Component < FieldComponent.MagneticX;

    private static double Length(IEnumerable<System.Numerics.Complex> parts) =>
        Math.Sqrt(parts.Sum(part => part.Magnitude * part.Magnitude));

    private static IEnumerable<SoundingValue> Ratios(MeasuredField row)
    {
        bool Counts(FieldValue value) =>
            value.Value.Magnitude > Vanishing * Length(
                row.Values.Where(other => IsElectric(other) == IsElectric(value)).Select(other => other.Value));
        (ImpedanceComponent Ratio, FieldComponent E, FieldComponent H)[] pairs =
            [(ImpedanceComponent.Xy, FieldComponent.ElectricX, FieldComponent.MagneticY),
                (ImpedanceComponent.Yx, FieldComponent.ElectricY, FieldComponent.MagneticX)];
        foreach (var pair in pairs)
        {
            if (row[pair.E] is { } e && row[pair.H] is { } h && Counts(e) && Counts(h))
            {
                var (impedance, share) =
                    (e.Value / h.Value, double.Hypot((e.Error ?? 0) / e.Value.Magnitude, (h.Error ?? 0) / h.Value.Magnitude));
                yield return SoundingValue.FromImpedance(row.Frequency, pair.Ratio, impedance, share * impedance.Magnitude)
                    with
                { Source = row.Source };
            }
        }
    }

    private Sounding Fields(Station station, IEnumerable<MeasuredField> rows)
    {
        if (station is not { X: { } x, Y: { } y })
        {
            return new(station, []) { Fault = "it has no position" };
        }

        List<Observation> observations = [];
        foreach (var alike in rows.Where(row => selection.Wants(row.Frequency)).GroupBy(row => (row.Source, Depth: Depth(row))))
        {
            var reading = new Reading(transmitters.Of(alike.Key.Source)!, new(station.Name, x, y, alike.Key.Depth));
            if (Sounding.Unsupported(reading) is { } fault)
            {
                return new(station, []) { Fault = fault };
            }

            observations.AddRange(alike.SelectMany(row => Observations(row, reading)));
        }

        return new(station, observations);
    }

    /// <summary>
    /// The floor is a share of the length of E or of H, less a coil's free-space field, since that is what a coil survey reads.
    /// </summary>
    private IEnumerable<Observation> Observations(MeasuredField row, Reading reading)
    {
        var primary = Observation.Primary(reading, row.Frequency);
        return
            from value in row.Values
            where selection.Wants(value.Component)
            group value by IsElectric(value) into vector
            let length = Length(vector.Select(value => value.Value - Observation.Pick(primary, value.Component, new Point(1, 0, 0))))
            from value in vector
            where value.Value.Magnitude > Vanishing * length && length > 0
            select Observation.Of(value, reading, row.Frequency, selection.Floor.Field * length);
    }
}
