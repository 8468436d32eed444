using EmCluster.Analysis;
using EmCluster.Inversion;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>What vector and tensor data say, by the angle between E and H, against a layered earth under a plane wave.</summary>
internal sealed class ObliqueFields(SurveyData data, ErrorFloor floor)
{
    private const double Misalignment = OrthogonalityTest.UsualMisalignment;
    private const int LeastOrthogonal = 3;

    private readonly ILookup<(string? Line, string Name), MeasuredField> fields = data.Fields.ToLookup(row => (row.Line, row.Receiver));

    /// <summary>
    /// The least of the high frequencies at which a source's fields are all orthogonal, if lower ones are not: those are in its
    /// near field, or see structure. Zero if the data cannot tell, or if the highest are oblique too.
    /// </summary>
    public double LeastFrequency(Station station, string? source)
    {
        var readings = Readings(station, source);
        var first = readings.FindIndex(IsOblique);
        return first >= LeastOrthogonal ? readings[first - 1].Frequency : 0;
    }

    /// <summary>Whether E and H are oblique in more than a third of the readings from a frequency up.</summary>
    public bool AreCommon(Station station, string? source, double leastFrequency) =>
        Readings(station, source).FindAll(reading => reading.Frequency >= leastFrequency) is var used
            && 3 * used.Count(IsOblique) > used.Count;

    private List<VectorReading> Readings(Station station, string? source) =>
    [
        .. (fields.Contains((station.Line, station.Name)) ? VectorSounding.Of(
            fields[(station.Line, station.Name)]) : VectorSounding.Of(station))
            .Where(sounding => sounding.Source == source).SelectMany(sounding => sounding.Readings)
            .OrderByDescending(reading => reading.Frequency),
    ];

    /// <summary>The angle's error is taken to first order: a job may hold too many readings for a Monte Carlo sample of each.</summary>
    private bool IsOblique(VectorReading reading)
    {
        var e = PolarizationEllipse.Of(reading.ElectricX.Value, reading.ElectricY.Value);
        var h = PolarizationEllipse.Of(reading.MagneticX.Value, reading.MagneticY.Value);
        var error = double.Hypot(
            Math.Max(reading.ElectricX.Error, reading.ElectricY.Error) / (e.Major - Math.Abs(e.Minor)),
            Math.Max(reading.MagneticX.Error, reading.MagneticY.Error) / (h.Major - Math.Abs(h.Minor)));
        var allowed = Misalignment + 2 * Math.Max(double.RadiansToDegrees(error), floor.Phase);
        return Math.Abs(PolarizationEllipse.HalfTurn(h.Azimuth - e.Azimuth) - 90) > allowed;
    }
}
