using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>What the flat earth's field is likely to take. The figures are fitted to timed runs.</summary>
internal static class FlatCost
{
    private const double SecondsPerTerm = 8e-8;
    private const double TermsPerSegment = 6;
    private const double TermsPerReceiverWire = 3;

    /// <summary>Each pair of a source's and a receiver's depth has its own tables.</summary>
    private const double SecondsPerTableAndLayer = 4e-5;

    /// <summary>With displacement currents the tables come from quadrature on a contour, in place of a filter.</summary>
    private const double ContourFactor = 250;

    public static WorkCost Of(EarthModel earth, Reading[] readings)
    {
        var terms = readings.Sum(reading => Terms(reading.Source) * (reading.Receiver.Length > 0 ? TermsPerReceiverWire : 1));
        var tables = readings.Where(reading => reading.Source is not PlaneWave)
            .DistinctBy(reading => (Depth(reading.Source), reading.Receiver.Location.Z ?? 0))
            .Count();
        var perTable = SecondsPerTableAndLayer * (2 + earth.Layers.Length) * (earth.DisplacementCurrents ? ContourFactor : 1);
        return new(SecondsPerTerm * terms + perTable * tables, Bytes: 0);
    }

    private static double Terms(Source source) => source is Cable cable ? TermsPerSegment * cable.Points.Length : 1;

    private static double Depth(Source source) => source switch
    {
        Cable cable => cable.Points[0].Z ?? 0,
        Dipole dipole => dipole.Location.Z ?? 0,
        _ => 0,
    };
}
