"""The words that people put in the headers of task tables and plans.

Words are separated by "|", and compared without case, accents or punctuation. A word of three
letters or more also counts inside a longer header, unless it starts with "=". A "*" lets it
continue at that end.
"""

# An id is certainly meant.
CODE = (
    "id|=code|=key|=ref|=codigo|=codice|=kod|=kode|=код|=编号|=代号|=编码|=編號|=記号|=기호|"
    "task id|task no|task nr|task num|task number|task code|op no|op nr|op id|op code|op num|"
    "operation id|operation no|operation nr|operation number|operation code|element id|element no|"
    "element number|activity id|activity no|activity code|job id|job no|process no|process id|"
    "step no|step id|vorgangsnummer|vorgangsnr|vorgang nr|ag nr|номер операции|no операции|"
    "工序号|工序编号|工序代号|工序號|工序編號|作业编号|作业代号|作业序号|任务编号|任务号|"
    "作業番号|作業記号|作業編號|工程番号|작업번호|공정번호"
)
# An id or a description.
WORK = (
    "task*|operation|operations|op|element*|activity|activities|job|step|process|=work|=node|"
    "vorgang|arbeitsgang|arbeitsvorgang|arbeitsschritt|arbeitselement|aufgabe|tätigkeit|"
    "taetigkeit|aktivität|schritt|tâche*|activité|étape|tarea*|operación|actividad*|tarefa*|"
    "operação|atividade*|attività|operazione|compito|fase|taak|bewerking|activiteit|"
    "iş|iş elemanı|iş öğesi|işlem|görev|operasyon|faaliyet|zadanie|operacja|czynność|operace|"
    "úkol|úloha|činnost|művelet|feladat|operație|uppgift|aktivitet|tehtävä|työvaihe|"
    "операция|операции|операція|задача|работа|элемент|εργασία|elemen|operasi|tugas|aktivitas|"
    "kegiatan|proses|công việc|công đoạn|nguyên công|งาน|ขั้นตอน|مهمة|المهمة|النشاط|العملية|"
    "فعالیت|कार्य|工序|作业|任务|工步|作業|任務|工程|タスク|작업|공정"
)
# An id or a mere count of the rows.
SERIAL = (
    "no|nr|n|=num|=number|s no|sl no|sr no|sl|sn|=serial|=serial no|=seq|=seq no|=sequence|=index|"
    "=item|=pos|=nummer|lfd nr|=numero|=nro|lp|=sıra|sıra no|=stt|=nomor|=номер|no п п|п п|ลำดับ|"
    "序号|序號|=番号|=번호|순번"
)
TASK = f"{CODE}|{WORK}|{SERIAL}"
# Over a station's list of tasks.
TASKS = (
    "jobs|steps|processes|vorgänge|arbeitsgänge|aufgaben|tätigkeiten|opérations|activités|"
    "operaciones|operações|operazioni|=taken|görevler|işlemler|zadania|operacje|задачи|работы"
)

NAME = (
    "name|description|desc|=label|=title|=details|work content|*bezeichnung|*beschreibung|"
    "benennung|nom|libellé|désignation|nombre|descripción|nome|descrição|descrizione|naam|"
    "omschrijving|ad|adı|açıklama|tanım*|nazwa|opis|název|popis|megnevezés|наименование|название|"
    "описание|назва|nama|deskripsi|uraian|tên|mô tả|名称|内容|描述|说明|名稱|內容|作業名|工程名|"
    "작업명|공정명|내용"
)
TIME = (
    "*time|times|t|ti|te|tek|ct|st|duration*|dur|sam|smv|=seconds|=sec|=secs|=minutes|=min|=mins|"
    "=μ|=hours|=tmu|=tasktime|=processingtime|=cycletime|=standardtime|*zeit|*dauer|temps|"
    "durée|tiempo*|duración|tempo|tempos|duração|durata|*tijd|duur|süre|süresi|zaman|zamanı|"
    "czas|čas|doba|idő|időtartam|timp|tid|aika|kesto|время|длительность|продолжительность|"
    "трудоемкость|час|тривалість|χρόνος|διάρκεια|waktu|durasi|masa|thời gian|เวลา|الوقت|الزمن|"
    "المدة|زمان|समय|时间|工时|时长|耗时|用时|時間|工時|工数|시간|공수"
)
EARLIER = (
    "pred|preds|prec|*predec*|preced*|predess*|precced*|preceed*|prerequisite*|prereq*|depends*|"
    "dependency|dependencies|dependent on|deps|=requires|=follows|must follow|comes after|"
    "=must come after|=must be done after|=done after|=successor of|=is successor of|"
    "pre operation*|pre task*|pre op|pre process|"
    "previous|prev|prior|tasks that must precede|*vorgänger*|*vorgaenger*|vorrang*|"
    "voraussetzung*|antécédent*|antériorité*|antérieur*|anterior*|antecesor*|antecessor*|"
    "dependencia*|voorganger*|öncül*|öncel*|önceki|poprzed*|předch*|megelőző|föregå*|edeltä*|"
    "предшеств*|предыдущ*|попередн*|προηγούμεν*|pendahulu*|mendahului|sebelumnya|trước|ก่อนหน้า|"
    "السابق*|پیش نیاز|紧前|前置|先行|前序|前道|前驱|先决|緊前|前工程|前作業|선행"
)
# Beside a task, "after" heads the earlier ones. Beside "before", it heads the later ones.
PREDECESSORS = f"{EARLIER}|=after"
SUCCESSORS = (
    "succ|succs|successor*|successeur*|succeeding|sucessor*|sucesor*|successiv*|follower*|"
    "following|followed by|next|precedes|=precede|=precede a|=must precede|dependents|"
    "=predecessor of|=is predecessor of|=prior to|=comes before|=must come before|"
    "=must be done before|"
    "*nachfolger*|suivant*|siguiente*|seguinte*|posterior*|opvolger*|ardıl*|sonraki|następn*|"
    "následn*|последующ*|следующ*|наступн*|penerus|pengikut|berikutnya|"
    "紧后|后续|后置|后继|后道|緊後|後續|後続|後工程|후행|후속"
)
STATION = (
    "station|current station|today's station|workstation|ws|stn|work center|work centre|"
    "arbeitsstation|arbeitsplatz|poste|"
    "estación|puesto|estação|posto|stazione|postazione|werkstation|istasyon*|stanowisko|stacja|"
    "stanice|pracoviště|állomás|станция|рабочее место|пост|stasiun|trạm|สถานี|المحطة|"
    "工位|工作站|工站|站位|ステーション|작업장|스테이션"
)
ALLOWED_STATIONS = (
    "stations|=allowed|=eligible|allowed station*|allowed workstation*|eligible station*|"
    "eligible workstation*|permitted station*|possible station*|feasible station*|fixed station*|"
    "required station*|station restriction*|zulässige station*|erlaubte station*|"
    "mögliche station*|postes autorisés|postes possibles|estaciones permitidas|"
    "estações permitidas|stazioni ammesse|допустимые станции|允许工位|可选工位|可用工位|"
    "可分配工位|限定工位|指定工位|工位限制|工位约束|允许的工位|允许工作站|허용 작업장"
)
EXCLUDED_STATIONS = (
    "excluded station*|forbidden station*|prohibited station*|not allowed station*|"
    "stations not allowed|station not allowed|disallowed station*|"
    "verbotene station*|postes interdits|禁止工位"
)
VOLUME = (
    "volume*|vol|space|*volumen|platzbedarf|espacio|hacim|objętość|объем|"
    "体积|容积|體積|体積|容積|부피"
)
MACHINE = (
    "machine|machines|machine type|=m c|=mc|=m c type|machine name|machine used|=machinery|"
    "maschine|maschinentyp|máquina|macchina|makine|maszyna|mesin|=máy|станок|"
    "=设备|设备类型|机器|机种|機器|機械|=설비|기계"
)
SIDE = (
    "=side|=sides|=task side|=operation side|=line side|=work side|=vehicle side|=side of line|"
    "=direction|=task direction|=operation direction|=l r|=l r e|=lh rh|=left right|=hand|"
    "=seite|=côté|=lado|=lato|=方位|=左右"
)
COBOT_TIME = (
    "cobot time|time cobot|cobot duration|=cobot|robot time|time robot|robot duration|"
    "=t cobot|=t robot|=roboterzeit|=机器人时间"
)
JOINT_TIME = (
    "=joint time|=time joint|=joint duration|=joint|=t joint|collaborative time|collaboration time|"
    "=collab time|=collaborative|=hrc time|=协作时间"
)
# In a column of machines, these mean that the task needs none.
MANUAL = (
    "manual|manually|manual work|manual operation|manual job|manual assembly|manual labour|"
    "manual labor|manual table|man|mnl|hand|hands|by hand|hand work|hand operation|hand made|"
    "h w|helper|helper table|table|work table|bench|work bench|no machine|without machine|no m c|"
    "non machine|not needed|not required|not applicable|manuell|handarbeit|von hand|per hand|"
    "händisch|handarbeitsplatz|keine maschine|ohne maschine|main|à la main|manuel|manuelle|"
    "manuellement|travail manuel|sans machine|mano|a mano|manualmente|trabajo manual|sin máquina|"
    "mão|à mão|trabalho manual|sem máquina|manuale|lavoro manuale|handmatig|handwerk|met de hand|"
    "el|elle|el işi|el ile|ręcznie|ręczna|ręczny|praca ręczna|ručně|ruční|ručne|kézi|kézzel|"
    "manuellt|för hand|käsin|käsityö|вручную|ручная|ручной|ручная работа|руч|вручну|tangan|"
    "thủ công|tay|bằng tay|มือ|ทำมือ|يدوي|手工|手动|手動|人工|徒手|手工作业|手作業|手作|手|"
    "수작업|수동"
)
WAGE = (
    "wage|wages|=pay|pay rate|hourly rate|hourly pay|=salary|labour rate|labor rate|=lohn|"
    "cost per hour|labour cost h|labor cost h|"
    "lohnsatz|stundenlohn|stundensatz|salaire|taux horaire|salario|=sueldo|=loon|uurloon|=ücret|"
    "=stawka|=mzda|зарплата|=upah|工资|工資|时薪|時給|賃金|임금|시급"
)
# Figures that add up at a station, and that an objective or a limit may name.
ATTRIBUTE = (
    "risk*|ergo*|rula|reba|ocra|eaws|niosh|strain|fatigue|energy|noise|difficulty|belastung|"
    "risiko*|risque*|riesgo*|risco|rischio|ryzyko|риск|风险|風險|リスク|위험"
)
FIXING = "fixed|fix|pinned|pin|locked|lock|frozen|fest*|fixiert|fixe|fijo|fija|fixo|fisso|固定"
PINNED = (
    "=fixed|=fix|pinned|=pin|=locked|=lock|=frozen|=is fixed|=fixed task|=task fixed|=fixed at|"
    "=fixed to|=fixed position|=fixed location|=fixed in place|=keep in place|do not move|"
    "don't move|cannot move|must not move|immovable|unmovable|=fest|fixiert|ortsfest|=gesperrt|"
    "=fixe|=fixée|=figé|=fijo|=fija|=fijado|=fixo|=fixa|=fisso|=fissa|=bloccato|=vast|=sabit|"
    "=stałe|=закреплено|=закреплена|=tetap|=cố định|=固定|=锁定|=고정"
)
YES = (
    "yes|y|x|true|1|ja|j|wahr|oui|vrai|sí|sim|verdadero|verdadeiro|vero|waar|evet|doğru|tak|prawda|"
    "ano|igen|kyllä|да|истина|так|ya|có|ใช่|نعم|是|はい|예|네|fixed|fix|pinned|pin|locked|fest|固定"
)
NO = (
    "no|n|false|nein|falsch|non|faux|não|falso|nee|onwaar|hayır|yanlış|nie|fałsz|ne|nem|nej|ei|нет|"
    "ложь|ні|tidak|không|ไม่|لا|否|いいえ|아니오|아니요|free|frei|libre|movable|not fixed"
)
# A sheet or a column with such a name forbids something, and does not say what.
RESTRICTION = (
    "exclusion*|exclude*|exclusive|restriction*|forbidden|prohibited|not allowed|conflict*|"
    "ausschl*|verbot*|einschränk*|interdi*|exclusão|exclusões|esclusion*|restricci*|restriç*|"
    "исключени*|запрет*|排除|排斥|禁止"
)
# Beside the columns of workers or models, these head a figure that is computed from them.
STATISTIC = (
    "average|avg|mean|median|total|sum|weighted|overall|range|spread|difference|=diff|minimum|"
    "maximum|fastest|slowest|quickest|=best|=worst|best time|worst time|=ø|mittel*|durchschnitt*|"
    "=schnitt|summe|gesamt|moyenne|=moy|promedio|=media|gemiddeld*|ortalama|średni*|průměr|"
    "средн*|rata rata|trung bình|平均|合计|合計|평균"
)
SD = (
    "sd|=std|std dev|stdev|stddev|=st dev|standard deviation|std deviation|=deviation|sigma|σ|"
    "standardabweichung|écart type|desviación estándar|desviación típica|desvio padrão|"
    "deviazione standard|standart sapma|odchylenie standardowe|标准差|標準差|標準偏差|표준편차"
)
VARIANCE = "variance|=var|=σ2|=sigma 2|varianz|varianza|variância|varyans|дисперсия|方差|分散|분산"
TOGETHER = (
    "together|same station|same workstation|=linked|linked with|linked tasks|positive zon*|"
    "keep with|share station|share a station|"
    "zusammen|gleiche station|=ensemble|même poste|=juntos|=juntas|misma estación|同工位|同一工位"
)
APART = (
    "apart|not together|not with|not same station|not the same station|different station*|"
    "=separate|separate from|separate station*|separate group|incompatib*|negative zon*|getrennt|"
    "conflicts with|unverträglich*|=séparé|=separados|=separadas|不同工位|互斥"
)
# In a header, these turn a restriction into its opposite, and a station into a restriction.
NOT = "not|cannot|can't|never|nicht|pas|não|不能|不可|不得"
MUST = "must|only at|only on|only in|muss|nur an|doit|debe|必须"
WORKER = (
    "worker*|operator*|employee|mitarbeiter|werker|opérateur|operario|operador|工人|作業者|작업자"
)
SETUP = "setup*|set up|changeover*|change over|rüst*|réglage*|换型|切换|段取"
BACKWARD = "backward*|back|return|reverse|rückwärts"
UNIT = "=unit|=units|time unit|=uom|=einheit|zeiteinheit|=unité|=unidad|=unidade|=birim|=单位|=単位"
MODEL = (
    "model|models|product|variant|=type|modell|produkt|variante|modèle|produit|modelo|producto|"
    "produto|modello|prodotto|ürün|модель|изделие|产品|型号|车型|机型|品种|產品|型號|製品|機種|"
    "モデル|모델|제품"
)
DEMAND = (
    "demand*|quantity|qty|=mix|bedarf|nachfrage|menge|stückzahl|quantité|cantidad|quantidade|"
    "domanda|quantità|talep|miktar|popyt|спрос|количество|permintaan|需求|产量|数量|產量|需要|"
    "生産量|수요|생산량"
)
POSITION = (
    "position|pos|=order|=sequence|=seq|=slot|=unit|no|reihenfolge|posición|posição|顺序|位置|序号"
)

# The two ends of an arc.
FROM = (
    "=from|from task|=source|=before|=first|i|=tail|=von|de|da|=desde|=van|od|от|=dari|从|起点|前"
)
TO = (
    "to|to task|=target|=after|=second|j|=head|=nach|=zu|a|=vers|=para|=hasta|=naar|do|до|к|ke|"
    "到|至|终点|后"
)
PAIRS = "pairs|arcs|edges|=relations|precedence pairs|precedence relations|precedence arcs|paare"
ARC_SHEET = (
    "pairs|arc|arcs|edge*|link*|relation*|graph|constraints|beziehung*|关系|優先|优先|"
    f"{PREDECESSORS}"
)

# Headers that mention a time or a task, and hold something else.
DERIVED = (
    "*deviation|std dev|stdev|stddev|sd|variance|anzahl|how many|"
    "cumul*|takt*|idle|slack|start|finish|end time|"
    "start time|setup time|idle time|down time|overtime|date time|lifetime|"
    "earliest|latest|setup|set up|wait*|lead time|available|remaining|unassigned|station time|"
    "station load|time stamp|positional weight|number of|no of|count|*abweichung|kumul*|rüstzeit|"
    "wartezeit|leerzeit|stationszeit|écart type|desviación|desvio|acumulad*|ocioso|"
    "标准差|方差|累计|累積|节拍|空闲|工位时间|タクト|표준편차|누적"
)
# How often a task is done, which multiplies its time if the sheet has not done so.
FREQUENCY = (
    "frequency|=freq|=qty|=quantity|=repeats|repetitions|occurrence*|times per unit|häufigkeit|"
    "=qty per unit|=quantity per unit|=qty per product|"
    "fréquence|frecuencia|frequência|频次|次数|頻度|回数"
)
# What a status says of a task that is no longer done.
DROPPED = "deleted|removed|obsolete|cancelled|canceled|inactive|entfällt|gelöscht|已删除|取消"
# Columns that certainly hold no predecessors.
OTHER = (
    "note*|remark*|comment*|machine*|tool*|equipment|operator*|worker*|manpower|skill*|cost|"
    "rating|allowance|frequency|qty|quantity|priority|level|zone|side|group|weight|date|"
    "=new station name|=operators at station|=station worker|=order in station|=moves|"
    "=parts|=pieces|=pcs|=screws|=helpers|=persons|=people|=crew|=headcount|=manning|=hands|"
    "bemerkung*|备注|设备|人数|備考|비고"
)
SUM = (
    "total|totals|totale|totaal|totalt|sum|subtotal|grand total|total time|total task time|"
    "total work content|total sam|total smv|summe|gesamt*|insgesamt|zwischensumme|somme|suma|soma|"
    "somma|tiempo total|tempo total|temps total|toplam|genel toplam|toplam süre|razem|celkem|"
    "összesen|summa|yhteensä|итого|всего|сумма|разом|σύνολο|jumlah|tổng|tổng cộng|รวม|المجموع|Σ|"
    "合计|总计|小计|总和|总时间|总工时|合計|總計|小計|計|합계|총계|소계|계"
)
TOTAL = (
    f"{SUM}|work content|labour content|labor content|=weighted|=weighted average|"
    "=number of stations|=efficiency|=line efficiency|=operators|=maximum|=minimum|"
    "=average|=mean|=cycle time|=takt time|=takt|=taktzeit|=available time|=平均|=节拍"
)
# In the label of a figure about the whole line.
FIGURE = (
    "cycle|takt*|stations|workstations|operators|workers|people|manpower|target|output|shift*|"
    "efficiency|available|per hour|per day|bottleneck|allowance|stationen|schicht*|节拍|人数"
)
# In a list of tasks, these mean that there are none.
NONE = (
    "none|no|nil|null|nan|na|n/a|n.a|<na>|nothing|empty|start|end|keine|keiner|kein|ohne|aucun|"
    "aucune|néant|ninguno|ninguna|nada|nenhum|nenhuma|nessuno|nessuna|geen|yok|brak|žádný|nincs|"
    "ingen|нет|немає|tidak ada|tiada|không|không có|ไม่มี|لا يوجد|无|没有|無|なし|無し|없음|∅|ø"
)
UNITS = {
    "s": "s|sec|secs|second|seconds|sek|sekunde|sekunden|seconde|secondes|seg|segundo|segundos|"
    "secondi|sn|saniye|sekund|sekundy|detik|dtk|giây|с|сек|секунд|секунды|วินาที|秒|초",
    "min": "min|mins|minute|minutes|minuten|minuto|minutos|minuti|minut|minuty|dk|dak|dakika|"
    "menit|phút|мин|минут|минуты|хв|นาที|分|分钟|分鐘|분",
    "h": "h|hr|hrs|hour|hours|stunde|stunden|heure|heures|hora|horas|saat|ч|小时|小時",
    "ms": "ms|msec|millisecond|milliseconds|毫秒",
    "cmin": "cmin|centiminute|centiminutes",
    "TMU": "tmu",
    "days": "day|days",
}
