using EmCluster.Formats;
using EmCluster.Surveys;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>What the files of a <c>gds-currents</c> job hold: rows of profiles, or else values on a map.</summary>
internal sealed record CurrentsInput(IReadOnlyList<ProfileRow> Rows, MapData? Map, SurveyData Survey)
{
    private const int MostFiles = 100_000;

    public static CurrentsInput Read(JobNode data)
    {
        var entries = data.OneOrMore(MostFiles);
        var (rows, transfers, others) = (new List<ProfileRow>(), new List<TransferRow>(), 0);
        foreach (var file in entries.SelectMany(entry => entry.Files()).DistinctBy(file => file.Name))
        {
            var text = TextOf(file);
            if (text is not null && TableReader.TryOpen(text, ProfileTable.Columns, ProfileTable.Recognises) is { } profiles)
            {
                var own = ProfileTable.Read(file.Name, profiles).ToList();
                Spelling.LookAlikes(file.Name, own.Select(row => row.Profile)).ToList().ForEach(file.Warn);
                rows.AddRange(own);
            }
            else if (text is not null && TableReader.TryOpen(text, TransferTable.Columns, TransferTable.Recognises) is { } transfer)
            {
                var own = TransferTable.Read(file.Name, transfer, file.Warn).ToList();
                Spelling.LookAlikes(file.Name, own.Select(row => row.Station.Name)).ToList().ForEach(file.Warn);
                transfers.AddRange(own);
            }
            else
            {
                others++;
            }
        }

        var unified = Accents.Unifier([.. rows.Select(row => row.Profile), .. transfers.Select(row => row.Station.Name)]);
        rows = rows.ConvertAll(row => row with { Profile = unified(row.Profile) });
        transfers = transfers.ConvertAll(row => row with { Station = row.Station with { Name = unified(row.Station.Name) } });
        RequireOnePlace(data, transfers.Select(row => ("", row.Station)));
        var onProfiles = rows.Where(row => row.Station is not null).DistinctBy(row => (row.Profile, row.Station))
            .GroupBy(row => row.Profile, row => new Station(row.Station!) { Line = row.Profile, X = row.X, Y = 0 })
            .SelectMany(StationMap.SharedPoints);
        var onMap = StationMap.SharedPoints(transfers.Select(row => row.Station).DistinctBy(station => station.Name));
        var doubts = new SurveyData { Warnings = [.. onProfiles, .. onMap] };
        return (rows.Count, transfers.Count, others) switch
        {
            (_, 0, 0) => new(rows, null, doubts),
            (0, _, 0) when transfers.DistinctBy(row => (row.Normal, row.Reference)).Count() == 1 =>
                new([], MapData.OfTransfer(transfers), doubts),
            (0, 0, _) => OfSurvey(data, DataFiles.Read(data.Folder, entries.Select(entry => entry.DataPath()))),
            _ => throw data.Fault("the files are of different kinds, or have different normal fields", "Give each kind a job of its own"),
        };
    }

    /// <summary>A profile's values are gathered by their station's name, so a second place would be lost.</summary>
    public static void RequireOnePlace(JobNode data, IEnumerable<(string Profile, Station Station)> sites)
    {
        var byName = sites.GroupBy(site => (site.Profile, site.Station.Name), site => site.Station);
        if (byName.FirstOrDefault(own => own.Any(other => IsApart(own.First(), other))) is { } moved)
        {
            throw data.Fault($"station {TableReader.Quote(moved.Key.Name)} is in two places", "Give each place a name of its own");
        }

        static bool IsApart(Station a, Station b) => Math.Abs(a.X - b.X ?? 0) > 1 || Math.Abs(a.Y - b.Y ?? 0) > 1;
    }

    /// <summary>The text; null if it is no table, which the reader of surveys then reports or passes over.</summary>
    private static TextFile? TextOf(InputFile file)
    {
        try
        {
            return new TextFile(file) is var text && (EdiReader.Recognises(text.Top) || EmtfXmlReader.Recognises(text.Top)) ? null : text;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static CurrentsInput OfSurvey(JobNode data, SurveyData survey) =>
        (survey.Stations.Any(station => !station.Tippers.IsEmpty), survey.Fields.IsEmpty) switch
        {
            (true, true) => new([], MapData.OfTippers(survey.Stations), survey),
            (false, false) => new([], MapData.OfAnomalies(survey.Fields), survey),
            (true, false) => throw data.Fault("the files hold both tippers and fields", "Give each kind a job of its own"),
            _ => throw survey.Unreadable.FirstOrDefault() ?? data.Fault(
                "the files hold no tippers and no magnetic anomaly",
                "Give files with tippers, or a table with the columns period, x, bx_re and bz_re"),
        };
}
