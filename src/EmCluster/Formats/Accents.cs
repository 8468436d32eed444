using System.Buffers;
using System.Text;

namespace EmCluster.Formats;

/// <summary>
/// Makes one name of a letter with its accent and of the same letter followed by that accent, as macOS stores it. This is Unicode's
/// canonical composition for Latin, Greek, Cyrillic, kana and Hangul; the runtime's does nothing under invariant globalization.
/// </summary>
internal static class Accents
{
    // Hangul's syllables are numbered by their initial, their vowel and their final, of which the first is none.
    private const int FirstSyllable = 0xAC00, FirstInitial = 0x1100, FirstVowel = 0x1161, NoFinal = 0x11A7;
    private const int Initials = 19, Vowels = 21, Finals = 28;

    /// <summary>For each mark, the letters that take it, each followed by what it becomes.</summary>
    private static readonly (char Mark, string Pairs)[] Table =
    [
        ('\u0300', "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"),
        ('\u0301', "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύωώϒϓГЃКЌгѓкќ"),
        ('\u0301', "ÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾêếÔỐôốƠỚơớƯỨưứ"),
        ('\u0302', "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"),
        ('\u0303', "AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"),
        ('\u0304', "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝ"),
        ('\u0306', "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặ"),
        ('\u0307', "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆwẇXẊxẋYẎyẏſẛ"),
        ('\u0308', "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵЫӸыӹHḦhḧÕṎõṏŪṺūṻWẄwẅXẌxẍtẗ"),
        ('\u0309', "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"),
        ('\u030A', "AÅaåUŮuůwẘyẙ"),
        ('\u030B', "OŐoőUŰuűУӲуӳ"),
        ('\u030C', "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"),
        ('\u030F', "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"),
        ('\u0311', "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"),
        ('\u031B', "OƠoơUƯuư"),
        ('\u0323', "BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"),
        ('\u0324', "UṲuṳ"),
        ('\u0325', "AḀaḁ"),
        ('\u0326', "SȘsșTȚtț"),
        ('\u0327', "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"),
        ('\u0328', "AĄaąEĘeęIĮiįUŲuųOǪoǫ"),
        ('\u032D', "DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"),
        ('\u032E', "HḪhḫ"),
        ('\u0330', "EḚeḛIḬiḭUṴuṵ"),
        ('\u0331', "BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"),
        ('\u3099', "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼうゔゝゞカガキギクグケゲコゴサザ"),
        ('\u3099', "シジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボウヴワヷヰヸヱヹヲヺヽヾ"),
        ('\u309A', "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"),
    ];

    private static readonly Dictionary<(char Letter, char Mark), char> Composed =
        Table.SelectMany(row => row.Pairs.Chunk(2).Select(pair => ((pair[0], row.Mark), pair[1]))).ToDictionary();

    private static readonly Dictionary<char, (char Letter, char Mark)> Parts = Composed.ToDictionary(pair => pair.Value, pair => pair.Key);

    private static readonly SearchValues<char> Marks = SearchValues.Create(
        [.. Table.Select(row => row.Mark), .. Enumerable.Range(FirstVowel, NoFinal + Finals - FirstVowel).Select(code => (char)code)]);

    /// <summary>Tells names apart by all but the way in which their accents are stored.</summary>
    public static IEqualityComparer<string> Comparer { get; } = EqualityComparer<string>.Create(
        (a, b) => Compose(a ?? "") == Compose(b ?? ""), name => Compose(name).GetHashCode(StringComparison.Ordinal));

    public static string Compose(string text)
    {
        if (Ascii.IsValid(text) || !text.AsSpan().ContainsAny(Marks))
        {
            return text;
        }

        var composed = new StringBuilder(text.Length);
        foreach (var next in text)
        {
            if (composed.Length > 0 && Marks.Contains(next) && Join(composed[^1], next) is { } joined)
            {
                composed[^1] = joined;
            }
            else
            {
                composed.Append(next);
            }
        }

        return composed.ToString();
    }

    /// <summary>A text that stores accents in both ways, composed; any other, as it is spelt.</summary>
    public static string Unify(string text) =>
        !Ascii.IsValid(text) && text.AsSpan().ContainsAny(Marks) && text.Any(IsComposed) ? Compose(text) : text;

    /// <summary>What gives each of these names the spelling that it shares with its twins, if it has any.</summary>
    public static Func<string, string> Unifier(IEnumerable<string?> names)
    {
        var twins = names.OfType<string>().Distinct().CountBy(Compose).Where(name => name.Value > 1).Select(name => name.Key).ToHashSet();
        return name => twins.Count > 0 && twins.Contains(Compose(name)) ? Compose(name) : name;
    }

    private static bool IsComposed(char letter) => Parts.ContainsKey(letter) || IsSyllable(letter);

    private static bool IsSyllable(char letter) => letter - FirstSyllable is >= 0 and < Initials * Vowels * Finals;

    private static char? Join(char letter, char mark)
    {
        if (letter - FirstInitial is >= 0 and < Initials && mark - FirstVowel is >= 0 and < Vowels)
        {
            return (char)(FirstSyllable + ((letter - FirstInitial) * Vowels + mark - FirstVowel) * Finals);
        }

        if (IsSyllable(letter) && (letter - FirstSyllable) % Finals == 0 && mark - NoFinal is > 0 and < Finals)
        {
            return (char)(letter + mark - NoFinal);
        }

        // Vietnamese keyboards type the dot below after a letter that has its circumflex, where Unicode puts it first.
        return Composed.TryGetValue((letter, mark), out var whole) ? whole
            : mark == '\u0323' && Parts.TryGetValue(letter, out var parts) && Join(parts.Letter, mark) is { } dotted
                ? Join(dotted, parts.Mark)
            : null;
    }
}
