using System.Text.RegularExpressions;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Zonge's .stn file: station number, east, north and elevation, in that order unless its header says otherwise.</summary>
internal sealed partial class StationFile
{
    private readonly double[] numbers;
    private readonly (double North, double East, double? Elevation)[] places;
    private readonly bool inDegrees;

    private StationFile(SortedDictionary<double, (double, double, double?)> rows, bool inDegrees) =>
        (numbers, places, this.inDegrees) = ([.. rows.Keys], [.. rows.Values], inDegrees);

    /// <summary>Direction of the line from its first station to its last, along which the receiver dipoles lie.</summary>
    private double? Azimuth
    {
        get
        {
            var (north, east) = (places[^1].North - places[0].North, places[^1].East - places[0].East);
            east *= inDegrees ? double.CosPi(places[0].North / 180) : 1;
            return (north, east) == (0, 0) ? null : (double.RadiansToDegrees(Math.Atan2(east, north)) + 360) % 360;
        }
    }

    /// <summary>Lengths are in units of <paramref name="metres"/> unless the header states their own.</summary>
    public static StationFile Read(InputFile file, double metres)
    {
        SortedDictionary<double, (double, double, double?)> rows = [];
        var (header, order) = ("", default(Layout));
        foreach (var (line, text) in ZongeRow.Lines(new TextFile(file).ReadAll(mostMegabytes: 10)))
        {
            if (QuotedComma().Match(text) is { Success: true } quoted)
            {
                throw new InputException(
                    $"{file.Name}, line {line}", $"{quoted.Value} has a comma", "Use a decimal point, and no mark for thousands");
            }

            var cells = Array.ConvertAll(ZongeRow.Cells(text, file.Name, line), cell => Numeral.Machine(cell));
            order = rows.Count == 0 ? Order(header, cells.Length, metres) : order;
            if (cells.ElementAtOrDefault(order.Station) is not { } number)
            {
                header = text;
                continue;
            }

            var place = (cells.ElementAtOrDefault(order.North), cells.ElementAtOrDefault(order.East)) is ({ } north, { } east)
                && (!order.InDegrees || (Math.Abs(north) <= 90 && Math.Abs(east) <= 360))
                ? (order.Across * north, order.Across * east, order.Up * cells.ElementAtOrDefault(order.Elevation))
                : throw new InputException(
                    $"{file.Name}, line {line}", "the row gives no position", "Give station, east, north and elevation");
            if (!rows.TryAdd(number, place) && rows[number] != place)
            {
                throw new InputException($"{file.Name}, line {line}", $"station {number} has two positions", "Remove one of them");
            }
        }

        return rows.Count > 0 ? new(rows, order.InDegrees)
            : throw new InputException(file.Name, "it lists no station", "Give rows of station, east, north and elevation");
    }

    /// <summary>Places a station by its number, between the listed ones if need be; leaves one that is off the line as it is.</summary>
    public Station Place(Station station)
    {
        if (Numeral.Machine(station.Name) is not { } number || number < numbers[0] || number > numbers[^1])
        {
            return station;
        }

        var before = Knots.Before(numbers, number);
        var after = numbers[before] == number ? before : before + 1;
        var (a, b, share) =
            (places[before], places[after], after == before ? 0 : (number - numbers[before]) / (numbers[after] - numbers[before]));
        var (north, east) = (double.Lerp(a.North, b.North, share), double.Lerp(a.East, b.East, share));
        station =
            station with { Z = 0 - (a.Elevation + share * (b.Elevation - a.Elevation)), Azimuth = station.Azimuth ?? Azimuth };
        return inDegrees
            ? station with { X = null, Y = null, Latitude = Math.Clamp(north, -90, 90), Longitude = SoundingValue.Wrap(east) }
            : station with { X = north, Y = east, Latitude = null, Longitude = null };
    }

    // Titles are counted from the right, since a header may start with rubbish.
    private static Layout Order(string header, int width, double metres)
    {
        var titles = Title().Matches(header).TakeLast(width)
            .Select(word => (Name: Column.Key(word.Groups["name"].Value), Unit: word.Groups["unit"].Value)).ToList();
        int Find(Column column) => titles.Count == width ? titles.FindIndex(title => column.Keys.Contains(title.Name)) : -1;
        double? Stated(int index) =>
            titles.Count == width && titles.ElementAtOrDefault(index).Unit is { Length: > 0 } unit ? Quantity.Length.Factor(unit) : null;
        var station = Math.Max(0, Find(StationColumns.Name));
        var (northing, easting) = (Find(StationColumns.Northing), Find(StationColumns.Easting));
        var (latitude, longitude) = (Find(StationColumns.Latitude), Find(StationColumns.Longitude));
        (station, var north, var east, var inDegrees) = (northing, easting, latitude, longitude) switch
        {
            ( >= 0, >= 0, _, _) when station != Math.Min(northing, easting) => (station, northing, easting, false),
            (_, _, >= 0, >= 0) when station != Math.Min(latitude, longitude) => (station, latitude, longitude, true),
            _ => (0, 2, 1, false),
        };

        // An elevation under a title that we do not know stands fourth, unless that column is known to be something else.
        var elevation = new[] { StationColumns.Elevation, StationColumns.Height, StationColumns.Z }.Select(Find).FirstOrDefault(
            index => index >= 0, StationColumns.All.Any(column => Find(column) == 3) ? -1 : 3);
        var across = inDegrees ? 1 : Stated(north) ?? Stated(east) ?? metres;
        return new(station, north, east, elevation, inDegrees, across, Stated(elevation) ?? metres);
    }

    [GeneratedRegex(@"(?<name>[\w.]+?)(_(?<unit>(?i:m|km|ft|feet|deg)))?(?![\w.])(\s*[(\[](?<unit>\w*)[)\]])?")]
    private static partial Regex Title();

    [GeneratedRegex("\"-?[0-9.]{1,20},[0-9.,]{1,20}\"")]
    private static partial Regex QuotedComma();

    /// <summary>The columns, and the metres in the units of position and of elevation.</summary>
    private readonly record struct Layout(int Station, int North, int East, int Elevation, bool InDegrees, double Across, double Up);
}
