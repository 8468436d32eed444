using System.Collections.Immutable;
using System.Diagnostics;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>One entry of <c>sources</c>. With <c>move</c> it stands for a row of sources, which carry their own receivers along.</summary>
internal sealed class SourceEntry
{
    private readonly Source source;
    private readonly Location? step;

    public SourceEntry(JobNode node)
    {
        (Node, source) = (node, SourceReader.Read(node, "receivers", "move"));
        Receivers = node.Optional("receivers") is { } list ? new(list) : null;
        if (node.Optional("move") is { } move)
        {
            var by = move.AllowKeys("step", "count").Required("step", "[25, 0]");
            by.Items(2, 2);
            step = source is Cable or Dipole
                ? SourceReader.Point(by)
                : throw move.Fault("only wires, loops and dipoles can move", "Remove it");
            Count = move.Required("count", "21").Integer(1, SurveyLimits.Sources);
        }
    }

    public JobNode Node { get; }

    /// <summary>The entry's own receivers, if it has any.</summary>
    public ReceiverList? Receivers { get; }

    /// <summary>How many sources it stands for.</summary>
    public int Count { get; } = 1;

    public IEnumerable<Source> Expand()
    {
        var receivers = Receivers?.Expand();
        return step is { } shift
            ? Enumerable.Range(0, Count).Select(i => Moved(receivers, $"-{Steps.Label(i, Count)}", i * shift.X, i * shift.Y))
            : [source with { Receivers = receivers }];
    }

    private Source Moved(ImmutableArray<Receiver>? receivers, string suffix, double dx, double dy)
    {
        var name = source.Name + suffix;
        Source moved = source switch
        {
            GroundedWire wire => new GroundedWire(name, wire.Points.Select(Shifted), wire.Current),
            WireLoop loop => new WireLoop(name, loop.Points.Select(Shifted), loop.Current),
            ElectricDipole dipole => new ElectricDipole(name, Shifted(dipole.Location), dipole.Azimuth, dipole.Dip, dipole.Moment),
            MagneticDipole dipole => new MagneticDipole(name, Shifted(dipole.Location), dipole.Azimuth, dipole.Dip, dipole.Moment),
            _ => throw new UnreachableException(),
        };
        return moved with { Receivers = receivers?.Select(Carried).ToImmutableArray() };

        Location Shifted(Location place) => new(place.X + dx, place.Y + dy, place.Z);

        Receiver Carried(Receiver receiver) => (Sensor.Of(receiver) with { Line = receiver.Line ?? source.Name })
            .At(receiver.Name + suffix, receiver.Location.X + dx, receiver.Location.Y + dy);
    }
}
