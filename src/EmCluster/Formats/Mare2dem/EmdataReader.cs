using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Turns a MARE2DEM file into stations, fields and transmitters on the map, in our units and under our time factor.</summary>
internal sealed class EmdataReader
{
    /// <summary>
    /// On land, electrodes within this many metres of the ground are on it. They are set a little under the mesh's surface, which only
    /// approximates the profile, and a straight wire's centre may be some metres from the hills that it crosses.
    /// </summary>
    private const double NearGround = 10;

    /// <summary>With no profile, a z beyond this many metres below sea level is under water or in a borehole.</summary>
    private const double Submerged = 1;

    private readonly EmdataFile file;
    private readonly EmdataGround? ground;
    private readonly string line;
    private readonly List<string> warnings = [];
    private int incomplete;

    private EmdataReader(EmdataFile file, EmdataGround? ground)
    {
        this.file = file;
        this.ground = ground;
        line = DataFiles.Stem(file.Name);
    }

    public static SurveyData Read(string fileName, string text, InputFolder folder) =>
        new EmdataReader(new(fileName, text), EmdataGround.Beside(fileName, folder)).Read();

    /// <summary>What a controlled-source type of row holds; null for the axes of ellipses.</summary>
    private static (FieldComponent Component, ValuePart Part)? FieldType(int type)
    {
        // Types 1–6 and 21–29 are of E; ten more is the same of B.
        var first = type / 10 % 2 == 0 ? FieldComponent.ElectricX : FieldComponent.MagneticX;
        var last = type % 10;
        return (type / 20, last) switch
        {
            (0, >= 1 and <= 6) => (first + (last - 1) / 2, last % 2 == 1 ? ValuePart.Real : ValuePart.Imaginary),
            (1, >= 1 and <= 6) => (first + (last - 1) / 2, last % 2 == 1 ? ValuePart.Size : ValuePart.Phase),
            (1, >= 7) => (first + last - 7, ValuePart.Log10Size),
            _ => null,
        };
    }

    private static (StrikeMode Mode, ValuePart Part)? MtType(int type) => type switch
    {
        103 => (StrikeMode.TE, ValuePart.Size),
        104 => (StrikeMode.TE, ValuePart.Phase),
        105 => (StrikeMode.TM, ValuePart.Size),
        106 => (StrikeMode.TM, ValuePart.Phase),
        113 => (StrikeMode.TE, ValuePart.Real),
        114 => (StrikeMode.TE, ValuePart.Imaginary),
        115 => (StrikeMode.TM, ValuePart.Real),
        116 => (StrikeMode.TM, ValuePart.Imaginary),
        123 => (StrikeMode.TE, ValuePart.Log10Size),
        125 => (StrikeMode.TM, ValuePart.Log10Size),
        133 => (StrikeMode.Tipper, ValuePart.Real),
        134 => (StrikeMode.Tipper, ValuePart.Imaginary),
        135 => (StrikeMode.Tipper, ValuePart.Size),
        136 => (StrikeMode.Tipper, ValuePart.Phase),
        _ => null,
    };

    private static bool IsWire(EmdataTransmitter transmitter) => transmitter is { IsMagnetic: false, Length: > 1e-3 };

    private SurveyData Read()
    {
        var sources = StationDraft.Distinct(file.Transmitters.Select(one => one.Name)).Zip(file.Transmitters, SourceOf).ToList();
        var data = new SurveyData
        {
            Stations = [.. ReadStations()],
            Fields = [.. ReadFields(sources)],
            Sources = [.. sources],
            Zone = file.Zone,
            Strike = file.Strike,
            Ground = [.. ground?.Points.Select(file.OnMap) ?? []],
        };
        if (data is { Stations: [], Fields: [] })
        {
            throw new InputException(
                file.Name,
                file.IsResponse ? "its rows are all zero, as in the request for a forward run" : "it has no fields, impedances or tippers",
                "Give a file with data, or the .resp file of the run");
        }

        return data with { Notes = [.. Notes()], Warnings = [.. warnings, .. Omissions()] };
    }

    private List<Station> ReadStations()
    {
        var rows = file.Rows.FindAll(row => MtType(row.Type) is not null && row.Value is not null);
        var drafts = StationDraft.Distinct(file.MtReceivers.Select(one => one.Name)).Zip(file.MtReceivers, StationOf).ToList();
        var values = ValueParts.Join(
            from row in rows
            let type = MtType(row.Type)!.Value
            select ((row.Receiver, row.Frequency, type.Mode), type.Part, row.Value!.Value, row.Error));
        foreach (var ((receiver, frequency, mode), parts) in values)
        {
            var azimuth = file.Strike + file.MtReceivers[receiver].Theta;
            incomplete += TwoDimensionalData.Add(drafts[receiver], file.MtFrequencies[frequency], mode, parts, azimuth) ? 0 : 1;
        }

        void Warn(Func<EmdataRow, bool> isOdd, string what)
        {
            if (rows.Where(isOdd).Select(row => row.Receiver).Distinct().Select(index => drafts[index].Head).ToList() is [_, ..] odd)
            {
                warnings.Add($"In {file.Name}, at {Station.List(odd)}, {what}.");
            }
        }

        Warn(row => row.Transmitter != row.Receiver, "H is another receiver's, but was taken as the station's own");
        Warn(
            row => double.Hypot(file.MtReceivers[row.Receiver].Alpha, file.MtReceivers[row.Receiver].Beta) > 1,
            "the sensors are tilted by more than 1°, which a sounding does not record");
        return [.. drafts.Select(draft => draft.Finish()).Where(station => station is not { Values: [], Tippers: [] })];
    }

    private StationDraft StationOf(string name, EmdataReceiver receiver)
    {
        var place = file.OnMap(receiver.Place);
        var station =
            new Station(name) { Line = line, FileName = file.Name, X = place.X, Y = place.Y, Z = place.Z, Length = receiver.Length };
        return new(file.Zone is { } zone ? StationMap.WithLatitude(station, zone) : station);
    }

    private List<MeasuredField> ReadFields(List<Source> sources)
    {
        var names = StationDraft.Distinct(file.CsemReceivers.Select(receiver => receiver.Name));
        var values = ValueParts.Join(
            from row in file.Rows
            where row.Value is not null && FieldType(row.Type) is not null
            let type = FieldType(row.Type)!.Value
            select ((row.Transmitter, row.Frequency, row.Receiver, type.Component), type.Part, row.Value!.Value, row.Error));
        List<MeasuredField> fields = [];
        var readings = values.GroupBy(value => (value.Key.Transmitter, value.Key.Frequency, value.Key.Receiver));
        foreach (var alike in readings.OrderBy(alike => alike.Key))
        {
            var transmitter = file.Transmitters[alike.Key.Transmitter];
            var frequency = file.CsemFrequencies[alike.Key.Frequency];
            var receiver = file.CsemReceivers[alike.Key.Receiver];
            List<SensorValue> read = [];
            foreach (var (key, parts) in alike.OrderBy(value => value.Key.Component))
            {
                var value = SensorValueOf(key.Component, parts, receiver);
                incomplete += value is null ? 1 : 0;
                read.AddRange(value is null ? [] : [InOurUnits(value, transmitter, frequency)]);
            }

            var place = file.OnMap(receiver.Place);
            fields.Add(MeasuredField.FromSensors(sources[alike.Key.Transmitter].Name, names[alike.Key.Receiver], frequency, read) with
            {
                Line = line,
                Attitude = AttitudeOf(receiver),
                X = place.X,
                Y = place.Y,
                Z = place.Z,
                Height = HeightOf(receiver.Place, read.Exists(value => value.IsElectric)),
                Length = receiver.Length > 0 ? receiver.Length : null,
            });
        }

        return fields.FindAll(row => !row.Sensors.IsEmpty);
    }

    private SensorValue? SensorValueOf(FieldComponent component, ValueParts parts, EmdataReceiver receiver)
    {
        var direction = AttitudeOf(receiver).Axis(component);
        if (parts.Cartesian is var (value, error) && value.Magnitude > 1 / StationDraft.Huge)
        {
            return SensorValue.Of(new(component, value, error), direction);
        }

        return (parts.Size ?? parts.Phase) is null ? null : new(component, direction, parts.Size?.Value, parts.Phase?.Value)
        {
            RelativeError = parts.Size?.Error / parts.Size?.Value,
            PhaseError = parts.Phase?.Error,
        };
    }

    private Attitude AttitudeOf(EmdataReceiver receiver) => new(file.Strike + receiver.Theta, receiver.Alpha, receiver.Beta);

    /// <summary>The file's fields are E and B for a unit moment; ours are E and H for 1 A in a wire.</summary>
    private SensorValue InOurUnits(SensorValue value, EmdataTransmitter transmitter, double frequency)
    {
        var scale = (IsWire(transmitter) ? transmitter.Length : 1) / (value.IsElectric ? 1 : Vacuum.Mu0);
        var phase = file.PhasesLag ? -value.Phase : value.Phase;

        // Where a coil and a wire have changed places, the file has what was really read: E = −iω B of the pair as it is listed.
        if (file.IsReciprocal && transmitter.IsMagnetic == value.IsElectric)
        {
            var omega = Math.Tau * frequency;
            scale *= value.IsElectric ? omega : 1 / omega;
            phase += value.IsElectric ? -90 : 90;
        }

        return value with { Amplitude = scale * value.Amplitude, Phase = phase is { } angle ? SoundingValue.Wrap(angle) : null };
    }

    /// <summary>Above the local ground; null if that is not known. Electrodes are never in the air.</summary>
    private double? HeightOf(Point local, bool hasElectrodes) => (ground?.At(local.Y) - local.Z) switch
    {
        null => hasElectrodes && local.Z < Submerged ? 0 : null,
        > -NearGround and < NearGround when hasElectrodes && local.Z < Submerged => 0,
        > -Submerged and < 0 => 0,
        var height => height,
    };

    /// <summary>As a job's sources for an inversion, it has no z on the ground, and elsewhere its depth below the local ground.</summary>
    private Source SourceOf(string name, EmdataTransmitter transmitter)
    {
        var centre = file.OnMap(transmitter.Centre);
        var height = HeightOf(transmitter.Centre, hasElectrodes: !transmitter.IsMagnetic);
        var azimuth = file.Strike + transmitter.Azimuth;
        Location At(Point offset) => new(centre.X + offset.X, centre.Y + offset.Y, height == 0 ? null : (-height ?? centre.Z) + offset.Z);
        if (IsWire(transmitter))
        {
            var half = transmitter.Length / 2 * Point.Direction(azimuth, transmitter.Dip);
            Location[] ends = [At(-1 * half), At(half)];
            return ends[0] != ends[1] ? new GroundedWire(name, ends)
                : throw new InputException(file.Name, $"transmitter {name} is upright, and centred on the ground", "Correct its dip or z");
        }

        return transmitter.IsMagnetic
            ? new MagneticDipole(name, At(default), azimuth, transmitter.Dip)
            : new ElectricDipole(name, At(default), azimuth, transmitter.Dip);
    }

    private IEnumerable<string> Notes()
    {
        var origin = file.Zone is { } zone ? $"UTM zone {zone}" : "its own grid";
        yield return $"{file.Name}: positions are northing and easting in {origin}; the strike is {file.Strike}°"
            + (ground is null ? "." : $", and the ground is that of {ground.FileName}.");
        if (file.IsResponse)
        {
            yield return $"{file.Name} has no data, so MARE2DEM's responses were read.";
        }
        else if (file.Rms is { } rms)
        {
            yield return $"{file.Name}: the data were read, and not MARE2DEM's responses, which fit them to an rms of {rms:0.###}.";
        }
    }

    private IEnumerable<string> Omissions()
    {
        if (file.IsOriginSwapped)
        {
            yield return $"The origin of {file.Name} is a position in UTM only with its easting first, so it was read that way.";
        }

        var others = file.Rows.Select(row => row.Type).Where(type => FieldType(type) is null && MtType(type) is null).ToList();
        if (others.Count > 0)
        {
            yield return $"{file.Name}: {others.Count:n0} rows of type {string.Join(", ", others.Distinct().Order().Take(12))} were left "
                + "out. Ellipses' axes, plane waves' fields and DC resistivities are not read.";
        }

        if (incomplete + file.Rows.Count(row => row.Value is null) is > 0 and var count)
        {
            yield return $"{file.Name}: {count:n0} values were left out, as they are zero, no number, or lack their other part.";
        }

        if (ground is null && file.Rows.Exists(row => row.Type < 100)
            && file.CsemReceivers.Select(receiver => receiver.Place.Z).Concat(file.Transmitters.Select(one => one.Centre.Z))
                .Any(z => z < -NearGround))
        {
            yield return $"{file.Name} does not say where the ground is. Electrodes above sea level were put on it; for the heights of "
                + $"coils, list y and z of the ground in {Path.ChangeExtension(file.Name, EmdataGround.Extension)}.";
        }
    }
}
