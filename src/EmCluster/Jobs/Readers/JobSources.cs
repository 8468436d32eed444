using EmCluster.Earth;
using EmCluster.Formats;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Readers;

/// <summary>The sources of a job file, for a field table that has only their names, and the ground that they stand on.</summary>
/// <param name="Sources">Each z is a depth below the local ground.</param>
/// <param name="GroundZ">At a northing and an easting; null unless the job simulates, and so knows it.</param>
internal sealed record JobSources(IReadOnlyList<Source> Sources, Func<double, double, double>? GroundZ)
{
    public static JobSources Read(string path)
    {
        var file = File.Exists(path) ? InputFile.FromDisk(path, path) : throw DataFiles.NoFile(path);
        using var json = JobDocument.Parse(path, TextDecoder.ToUtf8(file.ReadAll(JobDocument.MostBytes), out _));
        var root = JobNode.Root(json.RootElement, InputFolder.OnDisk(Path.GetDirectoryName(Path.GetFullPath(path))!));
        var sources = SourceReader.ReadNamed(root.Required("sources", "[{ \"name\": \"tx\", … }]"), SurveyLimits.Sources).Values;
        if (Column.Key(root.Optional("kind")?.Text()) != "simulate" || root.Optional("earth") is not { } node)
        {
            return new([.. sources], null);
        }

        var earth = EarthReader.Read(node);
        return new([.. sources.Select(source => FromGround(source, earth))], (x, y) => earth.InterfaceZ(0, x, y));
    }

    private static Source FromGround(Source source, EarthModel earth)
    {
        Location Local(Location place) => new(place.X, place.Y, place.Z - earth.InterfaceZ(0, place.X, place.Y));
        return source switch
        {
            GroundedWire wire => new GroundedWire(wire.Name, wire.Points.Select(Local), wire.Current),
            ElectricDipole dipole => new ElectricDipole(dipole.Name, Local(dipole.Location), dipole.Azimuth, dipole.Dip, dipole.Moment),
            MagneticDipole coil => new MagneticDipole(coil.Name, Local(coil.Location), coil.Azimuth, coil.Dip, coil.Moment),
            _ => source,
        };
    }
}
