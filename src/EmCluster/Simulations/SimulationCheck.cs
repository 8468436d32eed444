using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Sheets;
using EmCluster.Simulations.Methods;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>What a fault calls a source, by its index, and a receiver, by its source's index and its own.</summary>
internal sealed record SurveyPlaces(Func<int, string> Source, Func<int, int, string> Receiver)
{
    /// <summary>The paths of a job that lists every source and receiver by itself.</summary>
    public static SurveyPlaces Of(Survey survey) => new(
        source => $"sources[{source}]",
        (source, receiver) => (survey.Sources[source].Receivers is null ? "" : $"sources[{source}].") + $"receivers[{receiver}]");
}

/// <summary>Refuses a simulation whose parts, each valid, make no sense together, or that no method covers.</summary>
internal sealed class SimulationCheck
{
    /// <summary>Nearer than this, in m, a receiver is on a source.</summary>
    private const double Touching = 1e-3;

    private const string PutOnGround = "Leave out z to put it on the ground (z is down)";

    private readonly EarthModel earth;
    private readonly Survey survey;
    private readonly SurveyPlaces places;
    private readonly bool hasTopography;

    private SimulationCheck(Simulation simulation, SurveyPlaces places) =>
        (earth, survey, this.places, hasTopography) = (simulation.Earth, simulation.Survey, places, simulation.Earth.HasTopography);

    private bool HasObliqueStructure =>
        earth.Strike % 180 is not (90 or -90) && (earth.HasBodies || earth.Relief.Any(shape => shape is ReliefProfile));

    /// <summary>Throws an <see cref="InputException"/> for the first fault.</summary>
    public static void Require(Simulation simulation, SurveyPlaces? places = null)
    {
        SheetRules.Require(simulation.Earth);
        if (!simulation.Earth.Outcrops)
        {
            InterfaceCheck.RequireApart(simulation.Earth);
        }

        new SimulationCheck(simulation, places ?? SurveyPlaces.Of(simulation.Survey)).Run();
        if (!simulation.Earth.IsFlat)
        {
            _ = MethodChoice.For(simulation);
        }
    }

    private void Run()
    {
        var (names, sharedAreChecked) = (new HashSet<string>(), false);
        foreach (var (index, source) in survey.Sources.Index())
        {
            if (!names.Add(source.Name))
            {
                throw new InputException(
                    places.Source(index), $"the name \"{source.Name}\" is used twice", "Give each source its own name");
            }

            CheckSource(source, index);
            if (source.Receivers is not null || !sharedAreChecked)
            {
                CheckReceivers(source, index);
                sharedAreChecked |= source.Receivers is null;
            }

            CheckClearance(source, index);
        }
    }

    private void CheckSource(Source source, int index)
    {
        var (key, cause, mend) = source switch
        {
            GroundedWire wire when IsInAir(wire.Points[0]) => (".points[0]", ElectrodeInAir(wire.Points[0]), PutOnGround),
            GroundedWire wire when IsInAir(wire.Points[^1]) =>
                ($".points[{wire.Points.Length - 1}]", ElectrodeInAir(wire.Points[^1]), PutOnGround),
            ElectricDipole dipole when !earth.DisplacementCurrents && IsInAir(dipole.Location) =>
                (".z", "an electric dipole in the insulating air drives no current", PutOnGround + ", or set earth.displacementCurrents"),
            LineSource when HasObliqueStructure =>
                (".type", $"a line source runs along y, but the strike is {earth.Strike:g6}°", "Set earth.strike to 90, or use a wire"),
            _ when earth.HasPatches && !new SourceFootprint(source, SheetMap.Of(earth.Sheet!)).IsSupported =>
                ("", "the source touches an edge of the sheet, as only a wire or loop that lies wholly on the ground may",
                    "Move it aside, raise it, or lay all of it on the ground"),
            _ => ("", null, ""),
        };
        if (cause is not null)
        {
            throw new InputException(places.Source(index) + key, cause, mend);
        }
    }

    private void CheckReceivers(Source source, int index)
    {
        var receivers = survey.ReceiversOf(source);
        var names = new HashSet<string>(receivers.Length);
        for (var i = 0; i < receivers.Length; i++)
        {
            var receiver = receivers[i];
            if (!names.Add(receiver.Name))
            {
                throw new InputException(
                    places.Receiver(index, i), $"the name \"{receiver.Name}\" is used twice", "Give each receiver its own name");
            }

            if (receiver is { Length: > 0, Location.Z: not null } && WirePiece.Of(receiver, earth) is var wire
                && (IsInAir(wire.Start) || IsInAir(wire.End)))
            {
                throw new InputException(
                    places.Receiver(index, i),
                    $"an electrode of \"{receiver.Name}\" is in the air",
                    PutOnGround + ", or leave out its length");
            }
        }
    }

    private void CheckClearance(Source source, int index)
    {
        WirePiece[] parts = source switch
        {
            Cable cable => [.. cable.Segments.Select(segment => WirePiece.Between(segment.Start, segment.End, earth))],
            Dipole dipole => [WirePiece.Between(dipole.Location, dipole.Location, earth)],
            LineSource line =>
                [WirePiece.Between(new(line.Location.X, -1e9, line.Location.Z), new(line.Location.X, 1e9, line.Location.Z), earth)],
            _ => [],
        };
        if (parts.Length == 0)
        {
            return;
        }

        var (whole, receivers) = (WirePiece.Around(parts), survey.ReceiversOf(source));
        for (var i = 0; i < receivers.Length; i++)
        {
            var receiver = receivers[i];
            if (whole.MayComeWithin(receiver.Length / 2 + Touching, receiver.Location) && Touches(receiver, parts))
            {
                throw new InputException(
                    places.Receiver(index, i),
                    $"{(receiver.Length > 0 ? "the wire of " : "")}\"{receiver.Name}\" touches the source \"{source.Name}\", "
                        + "where the field is infinite",
                    "Move it aside, or give one of the two another z");
            }
        }
    }

    private bool Touches(Receiver receiver, WirePiece[] parts)
    {
        foreach (var part in parts)
        {
            if (part.MayComeWithin(receiver.Length / 2 + Touching, receiver.Location)
                && part.DistanceTo(WirePiece.Of(receiver, earth), hasTopography ? earth : null) < Touching)
            {
                return true;
            }
        }

        return false;
    }

    private string ElectrodeInAir(Location place) =>
        $"the electrode is in the air, {earth.InterfaceZ(0, place.X, place.Y) - place.Z:g4} m above the ground";

    private bool IsInAir(Location place) => IsInAir(place.On(earth));

    private bool IsInAir(Point point) => point.Z < earth.InterfaceZ(0, point.X, point.Y) - (hasTopography ? 1e-9 : 0);
}
